"""Passing missing values on from one array to another."""

from typing import Any


def mask_missing(values: Any, reference: Any) -> Any:
    """Return `values` with NaN wherever `reference` is missing or infinite.

    Parameters
    ----------
    values, reference
        Numbers, NumPy arrays or xarray objects. They are broadcast against each other, so the
        result can have more dimensions than `values`. Neither is changed.

    Examples
    --------
    >>> import numpy as np
    >>> mask_missing(np.array([1.0, 2.0]), np.array([5.0, np.nan]))
    array([ 1., nan])
    """
    # Zero times a finite number adds nothing, and zero times NaN is NaN. Unlike `where`, this
    # works alike on plain and labelled arrays.
    return values + 0 * reference
