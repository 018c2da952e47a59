"""Pin the quantity that each claim id stands for, by its value rather than by its wording.

A claim's pin names its `study`, and holds two kinds of value.

`full` is the value and range of the full-size run that the project ships. More replicates move a
value by a part of its range, whereas another quantity usually lands far outside it.

`quick` maps a digest of a study's data under the quick config to the claim's value on those data.
The same data must give the same number, which catches a subtle change, such as a mean in place of
a minimum. Other data, from another experiment or another kind of processor, prove nothing.
"""

import csv
import hashlib
import math
from collections.abc import Mapping
from pathlib import Path

import numpy as np
import xarray as xr
from tests.released.interface import LIBRARY

Claims = Mapping[str, Mapping[str, str]]

SHIPPED_CLAIMS = LIBRARY / "published/claims.csv"
HOW_TO_MEND = (
    "A new quantity needs a new id. If the quantity is the same and its experiment has changed, "
    "run `.venv/bin/python -m tests.released --remeasured ID ... --because REASON`."
)


def read_claims(table: Path) -> Claims:
    with table.open(encoding="utf-8-sig", newline="") as file:
        return {row["id"]: row for row in csv.DictReader(file)}


def digest_data(study: Path) -> str:
    """Hash the numbers in a study's data files, leaving out their descriptions and stamps."""
    digest = hashlib.sha256()
    for path in sorted(study.glob("data/*.nc")):
        with xr.open_dataset(path, decode_times=False, decode_timedelta=False) as data:
            for name in sorted(data.data_vars):
                if data[name].dtype.kind in "biuf":
                    digest.update(np.nan_to_num(data[name].to_numpy()).tobytes())
    return digest.hexdigest()[:8]


def find_changes_at_full_size(pinned: Mapping, claims: Claims) -> dict[str, str]:
    """Describe each claim that lies further from its pinned value than its pinned range is wide."""
    changes = {}
    for id, claim in claims.items():
        if measurements := pinned.get(id, {}).get("full"):
            value, low, high = measurements[-1][:3]
            reach = np.fmax(_to_number(high) - _to_number(low), 0.01 * abs(_to_number(value)))
            if not _is_near(claim["reproduced"], value, reach):
                changes[id] = f"was {value} ({low} to {high}), and is {claim['reproduced']}"
    return changes


def find_changes_on_same_data(pinned: Mapping, claims: Claims, digest: str) -> dict[str, str]:
    """Describe each claim that has another value than it had on the data with this digest."""
    values = {id: pinned.get(id, {}).get("quick", {}).get(digest) for id in claims}
    return {
        id: f"was {value}, and is {claims[id]['reproduced']} on the same data"
        for id, value in values.items()
        if value is not None
        and not _is_near(claims[id]["reproduced"], value, 1e-4 * abs(_to_number(value)) + 1e-9)
    }


def pin_full_size(pinned: dict, claims: Claims, reasons: Mapping[str, str]) -> None:
    """Add to `pinned` the values of new claims, and of those for which `reasons` gives one."""
    for id, claim in claims.items():
        measurements = pinned.setdefault(id, {}).setdefault("full", [])
        measurement = [claim["reproduced"], claim["low"], claim["high"]]
        if id in reasons:
            measurements.append([*measurement, reasons[id]])
        elif not measurements:
            measurements.append(measurement)


def pin_quick(pinned: dict, study: Path) -> None:
    """Add to `pinned` the values of a study's claims on its quick data, if those are new."""
    digest = digest_data(study)
    for id, claim in read_claims(study / "claims.csv").items():
        pin = pinned.setdefault(id, {})
        pin.setdefault("study", study.name)
        pin.setdefault("quick", {}).setdefault(digest, claim["reproduced"])


def _to_number(cell: str) -> float:
    return float(cell or "nan")


def _is_near(cell: str, pinned: str, reach: float) -> bool:
    new, old = _to_number(cell), _to_number(pinned)
    return new == old or abs(new - old) <= reach or (math.isnan(new) and math.isnan(old))
