"""An archive from outside, made ready for the study."""

from collections.abc import Sequence

import xarray as xr

from bestmember.archive.periods import between, split


def training_and_validation(
    archive: xr.Dataset, *, training: Sequence[object], needs_best_guess: bool
) -> tuple[xr.Dataset, xr.Dataset]:
    """Two periods that share no valid time. `training` is its first start and the split's date.

    Where a best guess is needed and there is none, the first member stands in.
    """
    first, end = training
    archive = between(archive, first)
    if needs_best_guess and "best_guess" not in archive:
        member = archive["forecast"].isel(member=0, drop=True)
        archive["best_guess"] = member.assign_attrs(long_name="first member, as the best guess")
    return split(archive, end)
