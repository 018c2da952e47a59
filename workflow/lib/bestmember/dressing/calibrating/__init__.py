"""The numerics of the method `calibrated`. Arrays here are `(point, case, ...)`."""
