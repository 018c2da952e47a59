"""The checks on the simulated stand-ins: the fits of their settings, and reruns at others."""
