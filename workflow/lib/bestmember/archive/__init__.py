"""The archive layout and the readers that produce it."""
