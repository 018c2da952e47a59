"""Results as rows, for CSV files."""

from collections.abc import Iterator

import numpy as np
import xarray as xr

Row = dict[str, object]


def rows_of(dataset: xr.Dataset, first: tuple[str, ...] = ()) -> Iterator[Row]:
    """One row for each combination of labels. The dimensions in `first` vary slowest.

    Those that the dataset lacks still get a column: its scalar coordinate, or empty.
    """
    dims = [
        *(d for d in first if d in dataset.dims),
        *(str(d) for d in dataset.dims if d not in first),
    ]
    labels = [_cells(dataset[dim].to_numpy()) for dim in dims]
    fixed = {d: _cells(dataset[d].data.ravel())[0] if d in dataset else None for d in first}
    sizes = {dim: dataset.sizes[dim] for dim in dims}
    columns = {str(n): v.variable.set_dims(sizes).to_numpy() for n, v in dataset.data_vars.items()}
    for index in np.ndindex(*sizes.values()):
        where = {dim: along[i] for dim, along, i in zip(dims, labels, index, strict=True)}
        yield {**fixed, **where, **{name: values.item(index) for name, values in columns.items()}}


def score_rows(summary: xr.Dataset) -> Iterator[Row]:
    """The rows of `scores.csv`. Any further dimension gets a column after the usual six."""
    usual = ("location", "lead", "score", "mean", "std_error", "cases")
    scores = summary[list(usual[3:])].drop_sel(score="floored", errors="ignore")
    for row in rows_of(scores, usual[:3]):
        yield {**{name: row[name] for name in usual}, **row}


def _cells(labels: np.ndarray) -> list[object]:
    if labels.dtype.kind == "M":
        return np.datetime_as_string(labels, "s", timezone="UTC").tolist()
    return labels.tolist()
