"""Third stage: screen the pieces, join them, and match the observations."""
