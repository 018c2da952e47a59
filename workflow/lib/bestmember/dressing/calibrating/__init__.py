"""The regression behind the method `calibrated`.

It predicts a *place* and a *width*: the location and the scale of a logistic distribution. Arrays
here are `(point, case, ...)`, where a point is one lead at one station and a case is one start.
"""
