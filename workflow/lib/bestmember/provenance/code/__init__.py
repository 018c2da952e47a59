"""Fingerprint the code that a script reaches, so that an edit reruns the jobs that use it."""
