"""The simulated stations, and the steps that any station archive takes beyond the chain."""
