"""Running every check of the pairing of forecasts and observations."""

from collections.abc import Mapping, Sequence

import numpy as np
import xarray as xr

from bestmember.archive.quantities import Quantity
from bestmember.readers.assembly.checks.pairs import Pairs
from bestmember.readers.assembly.checks.possible_values import describe_impossible_values
from bestmember.readers.assembly.checks.shifts import describe_shift
from bestmember.readers.assembly.checks.swaps import describe_swap
from bestmember.readers.assembly.checks.unit_changes import describe_unit_change
from bestmember.readers.assembly.common_units import describe_size_mismatch
from bestmember.readers.interpret.piece import Piece
from bestmember.readers.read_log import ReadLog


def check_pairing(
    archive: xr.Dataset,
    samples: Mapping[str, np.ndarray],
    log: ReadLog,
    pieces: Sequence[Piece] = (),
    minutes: float = 0.0,
) -> None:
    """Warn of impossible values, and if another time, unit or station would match clearly better.

    Parameters
    ----------
    archive
        The archive as it was read. Without observations, only its values are checked.
    samples
        Some values of `forecast` and `observed`, not paired. A gross difference of size shows in
        these even if few cases are paired, or if no known unit explains it.
    log
        The log of the reading.
    pieces, minutes
        The observations as time series, if they were read so, and the tolerance of their times.
    """
    for impossible in describe_impossible_values(archive):
        log.warn(impossible)
    if "observed" not in archive:
        return
    pairs, attrs = Pairs.sample(archive), archive["forecast"].attrs
    units = None if attrs.get("units", "1") == "1" else attrs["units"]
    problems = (
        describe_unit_change(pairs, Quantity.from_attrs(attrs), units)
        or describe_size_mismatch(samples["forecast"], samples["observed"], "observed"),
        describe_shift(archive, pairs, pieces, minutes) or describe_swap(pairs),
    )
    for problem in filter(None, problems):
        log.warn(problem)
