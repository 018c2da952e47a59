"""The two cases of Fig. 11."""

from typing import Any

import xarray as xr

from bestmember.chain.examples import wide_and_tight


def wide_and_tight_at_a_station(
    archive: xr.Dataset, best_guess: xr.Dataset, hybrid: xr.Dataset, *, size: int, seed: int
) -> xr.Dataset:
    """`wide_and_tight` at the first station that was both trained and tested."""
    trained = hybrid["training_cases"].any("lead")
    usable = trained & archive["observed"].notnull().any(["init", "lead"])
    first: Any = usable.argmax(...) if usable.dims else {}
    models = {"best-guess": best_guess, "best-member": hybrid}
    return wide_and_tight(archive.isel(first), models, size=size, seed=seed)
