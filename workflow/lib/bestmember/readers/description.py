"""Describing in plain words what an archive holds."""

import math

import xarray as xr

from bestmember.archive.calendars import STANDARD
from bestmember.archive.layout import calendar_of, further_dims
from bestmember.archive.predictors import find_predictors
from bestmember.archive.quantities import Quantity
from bestmember.archive.windows import TimeWindows
from bestmember.util.text import format_count, format_label, format_list
from bestmember.util.tiles import TILE_VALUES, tile_slices


def describe_archive(archive: xr.Dataset) -> list[str]:
    """Describe an archive in lines of text: its dimensions, its quantity and its missing cases.

    All the values are read, a tile at a time, to count the missing ones.
    """
    units = archive["forecast"].attrs.get("units", "1")
    lead_units = archive["lead"].attrs.get("units", "1")
    dated = archive["init"].dtype.kind == "M"
    quantity, windows = Quantity.from_attrs(archive["forecast"].attrs), TimeWindows.of(archive)
    calendar, predictors = calendar_of(archive), find_predictors(archive)
    return [
        f"{_format_range(archive['init'], 'start')}{' UTC' if dated else ''}",
        format_count(archive.sizes["member"], "member")
        + (" and a best guess" if "best_guess" in archive else ""),
        f"{_format_range(archive['lead'], 'lead')}{'' if lead_units == '1' else f' {lead_units}'}"
        + ("" if calendar == STANDARD else f", in the {calendar} calendar"),
        *(
            f"{format_count(archive.sizes[dim], dim)}: {_format_first_labels(archive[dim])}"
            for dim in further_dims(archive)
        ),
        (f"{quantity} with no unit" if units == "1" else f"{quantity} in {units}")
        + (f", as {windows}" if windows else ""),
        *([f"predictors: {format_list(predictors, 30)}"] if predictors else []),
        *_describe_completeness(archive),
    ]


def _format_first_labels(labels: xr.DataArray) -> str:
    few = format_list(map(format_label, labels.values[:5]))
    return few + (f" and {labels.size - 5:,} more" if labels.size > 5 else "")


def _format_range(labels: xr.DataArray, noun: str) -> str:
    ends = dict.fromkeys(map(format_label, (labels.values.min(), labels.values.max())))
    return f"{format_count(labels.size, noun)}: {' to '.join(ends)}"


def _describe_completeness(archive: xr.Dataset) -> list[str]:
    sizes = {dim: size for dim, size in archive["forecast"].sizes.items() if dim != "member"}
    members, cases = archive.sizes["member"], math.prod(sizes.values())
    empty = partial = verified = 0
    for tile in tile_slices(sizes, TILE_VALUES // members):
        part = archive.isel(tile)
        present = part["forecast"].notnull().sum("member")
        empty += int((present == 0).sum())
        partial += int(((present > 0) & (present < members)).sum())
        if "observed" in archive:
            verified += int(((present > 0) & part["observed"].notnull()).sum())
    return [
        f"{format_count(cases, 'case')}: {partial:,} with members missing, {empty:,} with no "
        "forecast",
        f"{verified:,} of them with both a forecast and an observation"
        if "observed" in archive
        else "no observations",
    ]
