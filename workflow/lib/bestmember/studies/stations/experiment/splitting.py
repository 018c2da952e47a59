"""The division of a downloaded archive, or a user's, into training and validation periods."""

from collections.abc import Sequence

import xarray as xr

from bestmember.archive.periods import between, split


def split_archive(
    archive: xr.Dataset, *, training: Sequence[object], needs_best_guess: bool
) -> tuple[xr.Dataset, xr.Dataset]:
    """Split an archive into training and validation forecasts that share no valid time.

    Parameters
    ----------
    archive
        The forecasts, with their verifications.
    training
        The first start that is used, or None for all, and the date at which validation begins.
    needs_best_guess
        Whether the first member is to serve as the best guess, if the archive has none.
    """
    first, end = training
    archive = between(archive, first)
    if needs_best_guess and "best_guess" not in archive:
        member = archive["forecast"].isel(member=0, drop=True)
        archive["best_guess"] = member.assign_attrs(long_name="first member, as the best guess")
    return split(archive, end)
