"""The two cases that Fig. 11 draws, and a test of its message on all cases."""

from typing import Any

import xarray as xr

from bestmember.archive.layout import variable
from bestmember.chain.dress import dress
from bestmember.chain.examples import wide_and_tight

#: The paper dresses each dynamical member with this many errors in its Fig. 11.
_DAUGHTERS = 2


def pick_cases(
    archive: xr.Dataset, best_guess: xr.Dataset, hybrid: xr.Dataset, *, size: int, seed: int
) -> xr.Dataset:
    """Pick a wide and a tight forecast at the first station that was both trained and tested.

    Each is dressed to `size` members by the fitted models `best_guess` and `hybrid`.
    """
    trained = hybrid["training_cases"].any("lead")
    usable = trained & archive["observed"].notnull().any(["init", "lead"])
    first: Any = usable.argmax(...) if usable.dims else {}
    models = {"best-guess": best_guess, "best-member": hybrid}
    return wide_and_tight(archive.isel(first), models, size=size, seed=seed)


def count_escapes(archive: xr.Dataset, hybrid: xr.Dataset, *, seed: int) -> xr.Dataset:
    """Count the verifications outside the dynamical ensemble, and those that dressing catches.

    The fitted model `hybrid` dresses each member twice, as in the paper's Fig. 11.

    Returns
    -------
    xr.Dataset
        For each forecast, `escaped` is the number of leads at which the verification lies outside
        the range of the members, and `caught` is how many of those lie within the hybrid's range.
    """
    if archive.sizes.get("replicate", 1) > 1:  # One at a time, to bound the memory.
        each = (archive.isel(replicate=[index]) for index in range(archive.sizes["replicate"]))
        return xr.concat([count_escapes(one, hybrid, seed=seed) for one in each], "replicate")
    archive = archive.load()
    observed, members = archive["observed"], archive["forecast"]
    size = _DAUGHTERS * archive.sizes["member"]
    dressed = dress(archive, hybrid, size=size, seed=seed)["forecast"]
    escaped = (observed < members.min("member")) | (observed > members.max("member"))
    caught = escaped & (observed >= dressed.min("member")) & (observed <= dressed.max("member"))
    escapes, catches = (found.sum("lead").astype(float) for found in (escaped, caught))
    return xr.Dataset(
        {
            "escaped": variable(escapes.dims, escapes, "verifications outside the members' range"),
            "caught": variable(catches.dims, catches, "those within the hybrid ensemble's range"),
        },
        escapes.coords,
    )
