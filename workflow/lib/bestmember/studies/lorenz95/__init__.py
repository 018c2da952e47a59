"""Roulston and Smith (2003), section 3 and the appendix."""
