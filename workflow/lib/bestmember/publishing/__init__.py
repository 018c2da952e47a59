"""Take results out of their folder: into a manuscript, or into a deposit."""
