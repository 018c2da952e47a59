"""Initial ensembles, linearity and shadowing."""
