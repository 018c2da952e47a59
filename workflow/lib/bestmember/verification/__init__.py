"""Scores, event value and the bootstrap."""
