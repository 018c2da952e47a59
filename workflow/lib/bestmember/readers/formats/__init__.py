"""First stage: from bytes to columns or labelled arrays. `opening.py` lists the formats."""
