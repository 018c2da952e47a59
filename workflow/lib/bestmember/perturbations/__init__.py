"""Initial ensembles, tests of linearity, and shadowing, after Smith and Gilmour.

Everything here works on any dynamical system that has a `dimension` and can `run`. An *analysis* is
the best estimate of a state, the *control* is the forecast from it, and *twins* are two forecasts
from the analysis plus and minus one perturbation.
"""
