"""Gather the claims of a sweep's runs, as rows and as a dataset with a dimension for each key."""

from collections.abc import Mapping, Sequence
from itertools import product
from typing import Any

import numpy as np
import xarray as xr

from bestmember.claims.ledger import COLUMNS, Claim, fill_columns
from bestmember.claims.moves import number
from bestmember.config.changes import format_value

_NUMBERS = {
    "reproduced": "the claim's value in this run",
    "low": "lower end of the claim's 95% range",
    "high": "upper end of the claim's 95% range",
}
_TEXTS = {"verdict": "the claim's verdict in this run", "caveat": "what qualifies the verdict"}
_DESCRIPTIONS = ("statement", "units", "published", "our_bound", "kind", "data")
_TAKEN = (*COLUMNS, "run", "claim")


def tabulate_sweep(
    tables: Sequence[Sequence[Claim]],
    *,
    study: str,
    swept: Sequence[tuple[str, Sequence[Any]]],
    runs: Sequence[str],
) -> list[dict[str, Any]]:
    """Return a row for each claim and run: each key's value, the run's folder, then the claim.

    Parameters
    ----------
    tables
        The claims of each run, with the last key varying fastest.
    study
        The study's name. It goes before a key that has the name of one of the claims' columns.
    swept
        Each key with its values.
    runs
        The folder of each run, in the order of `tables`.
    """
    keys = [name_column(study, key) for key, _ in swept]
    combinations = product(*(map(format_value, values) for _, values in swept))
    return [
        {**dict(zip(keys, values, strict=True)), "run": run, **fill_columns(claim)}
        for values, run, table in zip(combinations, runs, tables, strict=True)
        for claim in table
    ]


def stack_sweep(
    tables: Sequence[Sequence[Claim]],
    *,
    study: str,
    swept: Sequence[tuple[str, Sequence[Any]]],
    runs: Sequence[str],
) -> xr.Dataset:
    """Return the claims as a dataset, with the dimension `claim` and one for each key.

    The arguments are those of `tabulate_sweep`. Where a run lacks a claim, its numbers are NaN and
    its verdict is empty. What describes a claim, such as its statement, is that of its first run.
    """
    keys = {name_column(study, key): _make_labels(values) for key, values in swept}
    shape = [len(labels) for labels in keys.values()]
    by_id = [{claim["id"]: fill_columns(claim) for claim in table} for table in tables]
    first: dict[str, Mapping[str, str]] = {}
    for id, claim in (pair for table in by_id for pair in table.items()):
        first.setdefault(id, claim)
    cells = [table.get(id, {}) for id in first for table in by_id]

    def stack(values: list[Any], meaning: str) -> xr.Variable:
        array = np.reshape(values, (len(first), *shape))
        return xr.Variable(("claim", *keys), array, {"long_name": meaning})

    variables = {
        **{n: stack([number(cell, n) for cell in cells], text) for n, text in _NUMBERS.items()},
        **{n: stack([cell.get(n, "") for cell in cells], text) for n, text in _TEXTS.items()},
        "run": xr.Variable(tuple(keys), np.reshape(runs, shape), {"long_name": "the run's folder"}),
    }
    described = {name: ("claim", [each[name] for each in first.values()]) for name in _DESCRIPTIONS}
    coordinates = {"claim": list(first), **keys, **described}
    return xr.Dataset(variables, coordinates, {"title": f"Sweep of {study}", "study": study})


def name_column(study: str, key: str) -> str:
    """Return the name of a swept key's column and dimension, which is the key if that is free."""
    return f"{study}.{key}" if key in _TAKEN else key


def _make_labels(values: Sequence[Any]) -> np.ndarray:
    """Return a key's values as numbers if they all are, and otherwise as text."""
    are_numbers = all(type(value) in (int, float) for value in values)
    labels = np.array(values if are_numbers else [format_value(value) for value in values])
    return labels.astype(str) if labels.dtype == object else labels  # seeds beyond 64 bits
