"""Turn datasets into rows, for CSV files."""

from collections.abc import Iterator
from itertools import product

import numpy as np
import xarray as xr

Row = dict[str, object]
_CELLS_AT_ONCE = 2**16


def rows_of(dataset: xr.Dataset, first: tuple[str, ...] = ()) -> Iterator[Row]:
    """Yield a dataset as rows, with one for each combination of its labels.

    Parameters
    ----------
    dataset
        Its dimensions and then its variables become the columns. Dates are written in ISO 8601.
    first
        The dimensions that come first, and vary slowest. One that the dataset lacks still gets a
        column, which holds its scalar coordinate or is empty.
    """
    return _make_rows(dataset, first, first)


def _make_rows(
    dataset: xr.Dataset, first: tuple[str, ...], leading: tuple[str, ...]
) -> Iterator[Row]:
    """Yield the rows of `rows_of`, with the columns `leading` before any other."""
    dims = [
        *(d for d in first if d in dataset.dims),
        *(str(d) for d in dataset.dims if d not in first),
    ]
    labels = [format_labels(dataset[dim].to_numpy()) for dim in dims]
    fixed = {d: format_labels(dataset[d].data.ravel())[0] if d in dataset else None for d in first}
    fixed = dict.fromkeys(leading) | fixed
    sizes = {dim: dataset.sizes[dim] for dim in dims}
    columns = {str(name): dataset.variables[name].compute() for name in dataset.data_vars}
    cells = zip(*(_values(column.set_dims(sizes).data) for column in columns.values()), strict=True)
    names = [*dims, *columns]
    for where, values in zip(product(*labels), cells, strict=True):
        row = fixed.copy()
        row.update(zip(names, where + values, strict=False))
        yield row


def score_rows(summary: xr.Dataset) -> Iterator[Row]:
    """Yield the rows of `scores.csv`: location, lead, score, mean, std_error and cases.

    Parameters
    ----------
    summary
        The result of `mean_scores`. Any further dimension gets a column after those six.
    """
    usual = ("location", "lead", "score", "mean", "std_error", "cases")
    scores = summary[list(usual[3:])].drop_sel(score="floored", errors="ignore")
    return _make_rows(scores, usual[:3], usual)


def _values(values: np.ndarray) -> Iterator[object]:
    for start in range(0, values.size, _CELLS_AT_ONCE):
        yield from values.flat[start : start + _CELLS_AT_ONCE].tolist()


def format_labels(labels: np.ndarray) -> list[object]:
    """List labels as the cells of a table. Dates are written in ISO 8601."""
    if labels.dtype.kind == "M":
        return np.datetime_as_string(labels, "s", timezone="UTC").tolist()
    return labels.tolist()
