"""What a model remembers of its training forecasts, and holding other forecasts to it."""

import json
import shlex
import warnings
from collections import Counter
from typing import Any

import numpy as np
import xarray as xr

from bestmember.archive.layout import AS_READ, VARIABLES, calendar_of
from bestmember.archive.quantities import Quantity
from bestmember.archive.scales import Extent, sample_values
from bestmember.archive.windows import STATISTICS, TimeWindows
from bestmember.dressing.options import Options
from bestmember.errors import InputError, InputWarning
from bestmember.util.text import format_list, match_spelling, natural_sort_key

# A size in fewer of the cases than this is a gap in the record, and not another ensemble.
_USUAL_SHARE = 0.1


def _warn(message: str) -> None:
    warnings.warn(message, InputWarning, stacklevel=1)


def training_attributes(archive: xr.Dataset, sizes: Counter[int]) -> dict[str, Any]:
    """A model's attributes. `sizes` counts the training cases by how many members they had."""
    forecast = archive["forecast"]
    attrs: dict[str, Any] = {
        "ensemble_size": archive.sizes["member"],
        "forecast_units": forecast.attrs.get("units", "1"),
        **Quantity.from_attrs(forecast.attrs).attrs,
    }
    usual = [size for size, count in sizes.most_common() if count >= _USUAL_SHARE * sizes.total()]
    if usual and usual != [archive.sizes["member"]]:
        attrs["usual_sizes"] = json.dumps(usual)
    if extent := Extent.of(sample_values(forecast.variable)):
        attrs["forecast_range"] = [extent.low, extent.high]
    return attrs | {"member_names": json.dumps(member_names(archive), ensure_ascii=False)}


def member_names(archive: xr.Dataset) -> list[str]:
    return [*map(str, archive["member_name" if "member_name" in archive else "member"].values)]


def usual_sizes(model: xr.Dataset) -> list[int]:
    """The ensemble's sizes in training, the commonest first."""
    return json.loads(model.attrs.get("usual_sizes", f"[{int(model.attrs['ensemble_size'])}]"))


def check_meaning(archive: xr.Dataset, model: xr.Dataset) -> None:
    """Refuse another unit, calendar or quantity than the model's."""
    units = archive["forecast"].attrs.get("units", "1")
    pairs = {
        "values": (units, model.attrs["forecast_units"]),
        "leads": tuple(data["lead"].attrs.get("units", "hours") for data in (archive, model)),
    }
    for what, (given, fitted) in pairs.items():
        if given != fitted:
            way_out = "Convert or label the forecasts"
            if what == "values" and fitted != "1":
                way_out = f"Give --{'units' if given == '1' else 'to-units'} {shlex.quote(fitted)}"
            given, fitted = (f"in {u}" if u != "1" else "without units" for u in (given, fitted))
            raise InputError(
                f"The model was fitted on {what} {fitted}, and these forecasts have {what} "
                f"{given}. {way_out}, or fit again."
            )
    # Format 1 kept no calendar.
    if "member_names" in model.attrs and calendar_of(archive) != calendar_of(model):
        raise InputError(
            f"The model was fitted in the {calendar_of(model)} calendar, and these forecasts are "
            f"in the {calendar_of(archive)} one. Fit again on forecasts like these."
        )
    ours, theirs = Quantity.from_attrs(archive["forecast"].attrs), Quantity.from_attrs(model.attrs)
    if ours.may_differ(theirs):
        problem = (
            f"The model was fitted on {theirs}, and these forecasts are of {ours}. If they are "
            f"the same quantity, say so with --quantity {theirs.name or 'NAME'}."
        )
        if ours.contradicts(theirs):
            raise InputError(f"{problem} If not, fit again on this one.")
        _warn(problem)


def check_scale(archive: xr.Dataset, model: xr.Dataset) -> None:
    """Doubt values of another size than the model's, which no label has explained."""
    units = archive["forecast"].attrs.get("units", "1")
    if (
        "forecast_range" in model.attrs
        and (sample := sample_values(archive["forecast"].variable)).size
    ):
        trained, typical = Extent(*model.attrs["forecast_range"]), float(np.median(sample))
        # With a unit, tiny values are a dry day.
        if trained.is_far_from(typical) or (units == "1" and trained.dwarfs(sample)):
            _warn(
                f"The model was fitted on values {trained}, and these forecasts are typically "
                f"{typical:.4g}. If the units differ, give each --units and --to-units."
            )


def align_windows(archive: xr.Dataset, model: xr.Dataset | None) -> xr.Dataset:
    """Totals, means or extremes over the windows that the model was fitted on."""
    if model is None:
        return archive
    have, fitted = TimeWindows.of(archive), TimeWindows.of(model)
    if fitted and not have:
        _warn(
            f"The model was fitted on {fitted}. These forecasts state no window, and were taken "
            "to be the same. If not, give --window."
        )
    if have and not fitted and len({closes - opens for opens, closes in have.bounds if closes}) > 1:
        problem = (
            f"These forecasts are {have}, and the model was fitted on values that state no window. "
            "Bring them to its window with --to-window HOURS, or leave them with --window none."
        )
        if "member_names" in model.attrs:
            raise InputError(problem)
        _warn(problem)
    if not (have and fitted) or (
        have.statistic == fitted.statistic and {*have.bounds} <= {*fitted.bounds}
    ):
        return archive
    known = {closes: (opens, closes) for opens, closes in fitted.bounds}
    # Before the model's first lead, no window of its length has closed.
    rows = [row for row, (_, lead) in enumerate(have.bounds) if lead >= min(known)]
    wanted = [known.get(have.bounds[row][1], have.bounds[row]) for row in rows]
    if have.statistic != fitted.statistic or not rows or not all(map(have.terms, wanted)):
        raise InputError(
            f"The model was fitted on {fitted}, which cannot be made of these {have}. Give the "
            f"earlier leads too, or fit again on {STATISTICS[have.statistic]} like these."
        )
    _warn(f"The forecasts are {have}, and were brought to the model's {fitted}.")
    rain = Quantity.from_attrs(archive["forecast"].attrs).is_rain
    names = [name for name in VARIABLES if name in archive]
    result = archive.drop_vars(names).isel(lead=rows)
    result = result.assign(
        {name: have.combine(archive.variables[name], wanted, rain=rain) for name in names}
    )
    return result.assign_coords(window=TimeWindows(have.statistic, wanted).coordinate())


def align_members(archive: xr.Dataset, model: xr.Dataset, options: Options) -> xr.Dataset:
    """The members by name, if the model tells them apart."""
    given = member_names(archive)
    if "member_names" not in model.attrs:
        # Format 1 kept no names, and its readers sorted them.
        if "member_name" not in archive or archive["member_name"].attrs.get("comment") != AS_READ:
            return archive
        fitted = sorted(given, key=lambda name: (name != "control", natural_sort_key(name)))
    elif options.groups or options.members:
        fitted = json.loads(model.attrs["member_names"])
        given = [match_spelling(name, fitted) for name in given]
    else:
        return archive
    if set(fitted) <= set(given):
        order = [given.index(name) for name in fitted]
        order += [index for index in range(len(given)) if index not in order]
        return archive if order == sorted(order) else archive.isel(member=order)
    if options.groups:
        problem = (
            f"The model tells apart the members {format_list(fitted)}, "
            f"and these are {format_list(given)}."
        )
        if not any(all(n.isdigit() or n == "control" for n in each) for each in (fitted, given)):
            raise InputError(f"{problem} Give them the model's names, or fit again.")
        _warn(f"{problem} They were matched in that order.")
    return archive


def match_ensemble_size(
    archive: xr.Dataset, model: xr.Dataset, options: Options, any_size: bool
) -> xr.Dataset:
    """The forecasts, with gaps for the members that training cases of their size lacked too."""
    given, fitted, usual = (
        archive.sizes["member"],
        int(model.attrs["ensemble_size"]),
        usual_sizes(model),
    )
    if given == fitted:
        return archive
    if given in usual and not options.groups:
        numbered = archive.drop_vars("member_name", errors="ignore").assign_coords(
            member=range(given)
        )
        return numbered.reindex(member=range(fitted))
    sizes = " or ".join(map(str, sorted({fitted, *usual})))
    problem = (
        f"The model was fitted on {sizes} members and these forecasts have {given}; "
        "the right errors depend on the ensemble's size."
    )
    if not any_size:
        raise InputError(f"{problem} Fit again at this size, or accept it with --any-size.")
    _warn(problem)
    return archive
