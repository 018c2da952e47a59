"""Stamps, code fingerprints, the run's record and the audit."""
