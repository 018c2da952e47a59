"""What a figure says on its face when its data are not the paper's."""

SIMULATED = "Simulated stand-in, not the paper's data"
REAL = "Real stand-in, not the paper's data"
