"""Runs and folders side by side: `history`, `diff`, and the values that were published."""
