"""Measures of how good forecasts are: scores, calibration, economic value and the bootstrap.

The *verification* is the observed value that a forecast is scored against. `scores`, `calibration`
and `multivariate` take plain arrays, and the other modules take xarray objects.
"""
