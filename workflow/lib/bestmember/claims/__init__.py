"""The papers' checkable statements and their verdicts."""
