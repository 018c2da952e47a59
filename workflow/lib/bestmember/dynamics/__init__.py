"""The dynamical systems and their integrators."""
