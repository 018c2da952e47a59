"""The station study of Roulston and Smith (2003), section 4, on any archive."""
