"""The tables and the figure of a sweep: one study at every combination of some settings."""
