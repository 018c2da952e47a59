"""Check that a model is whole and suits some forecasts, and align the two with each other."""

import json
import shlex
from collections.abc import Iterator
from typing import NoReturn

import numpy as np
import xarray as xr

from bestmember.archive.layout import AS_READ, VARIABLES, calendar_of, further_dims
from bestmember.archive.observation_lag import ObservationLag
from bestmember.archive.quantities import Quantity
from bestmember.archive.scales import Extent, sample_values
from bestmember.archive.windows import STATISTICS, TimeWindows
from bestmember.chain.fit import member_names, usual_sizes
from bestmember.dressing.methods import METHODS, Method
from bestmember.dressing.missing_members import guess_scatter
from bestmember.dressing.options import Options
from bestmember.errors import InputError, warn
from bestmember.plugins.methods import CODE_KEY, find_method, read_plugin_options
from bestmember.util.labels import NO_MATCH, match_labels, spell_label
from bestmember.util.text import format_list, natural_sort_key

_LABELS_NAMED = 6


def read_method(model: xr.Dataset) -> tuple[Method, Options]:
    """Return the method and the options with which a model was fitted.

    Raises
    ------
    InputError
        If the dataset is no model, comes from a newer release, needs a plug-in that is not at
        hand, or lacks what every model holds.
    """
    if "options" not in model.attrs:
        raise InputError("This is not a fitted model. Make one with `fit`.")
    options = Options.from_json(model.attrs["options"])
    if CODE_KEY in model.attrs:
        options = read_plugin_options(model.attrs, options)
    elif options.method not in METHODS:
        raise InputError(
            f"The model was fitted with the method `{options.method}`, which this release does "
            "not have. Upgrade bestmember, or fit the model again with another method."
        )
    for name in ("ensemble_size", "forecast_units"):
        if name not in model.attrs:
            refuse_incomplete_model(name, "attribute")
    for name in ("training_cases", "lead"):
        if name not in model.variables:
            refuse_incomplete_model(name)
    return find_method(options.method), options


def refuse_incomplete_model(name: str, kind: str = "variable") -> NoReturn:
    """Raise the `InputError` for a model that lacks the variable or attribute `name`."""
    raise InputError(
        f"The model lacks the {kind} `{name}`, which these forecasts need. It may have been "
        "edited, or written by a newer release. Fit it again, or upgrade bestmember."
    )


def check_biases(archive: xr.Dataset, model: xr.Dataset, method: Method, options: Options) -> None:
    """Raise `InputError` if a model was fitted with `remove_bias` and lacks a bias to subtract."""
    if not options.remove_bias:
        return
    if "bias" not in model:
        refuse_incomplete_model("bias")
    uses_best_guess = method.needs_best_guess or "group" in model.dims
    if uses_best_guess and "best_guess" in archive and "best_guess_bias" not in model:
        refuse_incomplete_model("best_guess_bias")


def check_meaning(archive: xr.Dataset, model: xr.Dataset) -> None:
    """Check that forecasts have the unit, calendar and quantity that a model was fitted on.

    A difference raises `InputError`. Two names that may or may not be one quantity only give a
    warning.
    """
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
        warn(problem)


def check_scale(archive: xr.Dataset, model: xr.Dataset) -> None:
    """Warn if forecasts are far larger or smaller than those that a model was fitted on.

    That usually means that their units differ, and that no label says so.
    """
    units = archive["forecast"].attrs.get("units", "1")
    if (
        "forecast_range" in model.attrs
        and (sample := sample_values(archive["forecast"].variable)).size
    ):
        trained, typical = Extent(*model.attrs["forecast_range"]), float(np.median(sample))
        # With a unit, tiny values are a dry day.
        if trained.is_far_from(typical) or (units == "1" and trained.dwarfs(sample)):
            warn(
                f"The model was fitted on values {trained}, and these forecasts are typically "
                f"{typical:.4g}. If the units differ, give each --units and --to-units."
            )


def align_windows(archive: xr.Dataset, model: xr.Dataset | None) -> xr.Dataset:
    """Convert an archive to the accumulation windows that a model was fitted on.

    For example, totals since the start become daily totals, with a warning. Leads before the
    model's first window closes are dropped. If neither has windows, or `model` is `None`, the
    archive is returned as it is.

    Raises
    ------
    InputError
        If the model's windows cannot be made from the archive's.
    """
    if model is None:
        return archive
    have, fitted = TimeWindows.of(archive), TimeWindows.of(model)
    if fitted and not have:
        warn(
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
        warn(problem)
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
    warn(f"The forecasts are {have}, and were brought to the model's {fitted}.")
    rain = Quantity.from_attrs(archive["forecast"].attrs).is_rain
    names = [name for name in VARIABLES if name in archive]
    result = archive.drop_vars(names).isel(lead=rows)
    result = result.assign(
        {name: have.combine(archive.variables[name], wanted, rain=rain) for name in names}
    )
    return result.assign_coords(window=TimeWindows(have.statistic, wanted).coordinate())


def align_members(archive: xr.Dataset, model: xr.Dataset, options: Options) -> xr.Dataset:
    """Put an archive's members in a model's order, by name, if the model tells them apart.

    A model does so if it was fitted with `groups` or `members`. Members that are only numbered are
    taken in the order given. With `groups`, a member that is absent keeps its place, as NaN.

    Raises
    ------
    InputError
        If the model has `groups`, and the archive's members have other names than the model's.
    """
    given = member_names(archive)
    if "member_names" not in model.attrs:
        # Format 1 kept no names, and its readers sorted them.
        if "member_name" not in archive or archive["member_name"].attrs.get("comment") != AS_READ:
            return archive
        fitted = sorted(given, key=lambda name: (name != "control", natural_sort_key(name)))
    elif options.groups or options.members:
        fitted = json.loads(model.attrs["member_names"])
    else:
        return archive
    order = match_labels(fitted, given, "member").tolist()
    if NO_MATCH not in order:
        order += [index for index in range(len(given)) if index not in order]
        return archive if order == sorted(order) else archive.isel(member=order)
    if options.groups and len(order) - order.count(NO_MATCH) == len(given):
        return _place_members(archive, order).assign_coords(member_name=("member", fitted))
    if options.groups:
        problem = (
            f"The model tells apart the members {format_list(fitted)}, "
            f"and these are {format_list(given)}."
        )
        if not any(all(n.isdigit() or n == "control" for n in each) for each in (fitted, given)):
            raise InputError(f"{problem} Give them the model's names, or fit again.")
        warn(f"{problem} They were matched in that order.")
    return archive


def match_ensemble_size(
    archive: xr.Dataset, model: xr.Dataset, options: Options, any_size: bool
) -> xr.Dataset:
    """Give an archive as many members as a model was fitted on, with NaN for those it lacks.

    Raises
    ------
    InputError
        If it has more, unless `any_size` is true, in which case there is only a warning: errors
        such as the best member's shrink as an ensemble grows, so they are wrong for a larger one.
        Also if it has fewer, and their names do not show to which of the `groups` they belong.
    """
    given, fitted = archive.sizes["member"], int(model.attrs["ensemble_size"])
    if given == fitted:
        return archive
    if given < fitted and not options.groups:
        return _place_members(archive, [*range(given), *[NO_MATCH] * (fitted - given)])
    sizes = " or ".join(map(str, sorted({fitted, *usual_sizes(model)})))
    problem = (
        f"The model was fitted on {sizes} members and these forecasts have {given}; "
        "the right errors depend on the ensemble's size."
    )
    if not any_size:
        raise InputError(f"{problem} Fit again at this size, or accept it with --any-size.")
    warn(problem)
    return archive


def _place_members(archive: xr.Dataset, order: list[int]) -> xr.Dataset:
    """Take the members at the positions `order`, with a missing member for each `NO_MATCH`."""
    places = np.arange(len(order))[np.not_equal(order, NO_MATCH)]
    present = archive.drop_vars("member_name", errors="ignore").isel(member=np.take(order, places))
    return present.assign_coords(member=places).reindex(member=range(len(order)))


def inherit_observation_lag(archive: xr.Dataset, model: xr.Dataset) -> xr.Dataset:
    """Copy to an archive the model's rule for how long after its valid time a value is known.

    A daily value, for example, is known only once its day is over. Any part of the rule that the
    archive states itself is kept.
    """
    if not (lag := ObservationLag.from_attrs(model["lead"].attrs).attrs):
        return archive
    return archive.assign_coords(lead=archive["lead"].assign_attrs(lag | archive["lead"].attrs))


def add_missing_scatter(model: xr.Dataset, options: Options) -> xr.Dataset:
    """Return a model with the variable `member_scatter`, guessed cautiously if it has none.

    That variable describes the spread of the training members, and serves to fill in missing ones.
    Models of earlier releases lack it.
    """
    if "member_scatter" in model:
        return model
    low, high = model.attrs.get("forecast_range", (np.nan, np.nan))
    terms = guess_scatter(usual_sizes(model)[0], low, high, options)
    leads = {"scatter_term": len(terms), "lead": model.sizes["lead"]}
    return model.assign(member_scatter=xr.Variable("scatter_term", terms).set_dims(leads))


def drop_unknown_stations(archive: xr.Dataset, model: xr.Dataset) -> xr.Dataset:
    """Leave out, with a warning, the stations or grid points that a model was not fitted for.

    If it knows none of them, they all stay, and `align_model` refuses them.
    """
    for dim in further_dims(archive):
        if dim not in model.coords:
            continue
        wanted, known = archive[dim].to_numpy(), model[dim].to_numpy().ravel()
        if wanted.dtype == known.dtype and np.array_equal(wanted, known):
            continue
        unknown = match_labels(wanted, known, dim) == NO_MATCH
        if unknown.any() and not unknown.all():
            warn(
                f"The model was not fitted for the {dim} {_format_labels(wanted[unknown])}, which "
                "is left out. Fit again once there are observations for it."
            )
            archive = archive.isel({dim: ~unknown})
    return archive


def absent_station_warnings(archive: xr.Dataset, model: xr.Dataset) -> Iterator[str]:
    """Yield a warning if an archive lacks some of the stations that a model was fitted for."""
    if "location" in model.dims and "location" in archive.coords:
        known = model["location"].to_numpy()
        given = match_labels(archive["location"].to_numpy().flat, known, "location")
        if len(absent := np.delete(known, given)):
            yield f"The input has no forecast for the location {_format_labels(absent)}."


def align_model(model: xr.Dataset, archive: xr.Dataset) -> xr.Dataset:
    """Select the part of a model for an archive's leads and stations, in the archive's order.

    Raises
    ------
    InputError
        If the model was not fitted for one of them, or a label could mean two.
    """
    fitted_dims = [str(dim) for dim in model["training_cases"].dims]
    for dim in fitted_dims:
        known = model[dim].to_numpy()
        if dim not in archive.dims and dim not in archive.coords:
            if len(known) > 1:
                raise InputError(
                    f"The model holds {len(known)} values of `{dim}`, and the forecasts do not say "
                    "which of them they are for."
                )
            model = model.isel({dim: 0}, drop=True)
            continue
        wanted = archive[dim].to_numpy()
        if wanted.dtype == known.dtype and np.array_equal(wanted, known):
            continue
        positions = match_labels(wanted.flat, known, dim).reshape(wanted.shape)
        if len(unknown := wanted[positions == NO_MATCH]):
            raise InputError(
                f"The model was not fitted for {dim} {_format_labels(unknown)}; it has "
                f"{_format_labels(known)}. Leave those out, or fit again with them."
            )
        model = model.isel({dim: positions}, drop=True)
    for dim in further_dims(archive):
        if dim in fitted_dims:
            continue
        wanted = archive[dim].to_numpy()
        if len(wanted) > 1 or (
            dim in model.coords
            and NO_MATCH in match_labels(wanted, model[dim].to_numpy().flat, dim)
        ):
            raise InputError(
                f"The model was fitted on one {dim}, and the forecasts are for "
                f"{_format_labels(wanted)}. Fit again on these."
            )
        model = model.drop_vars(dim, errors="ignore").expand_dims(dim)
    return model


def _format_labels(labels: np.ndarray) -> str:
    return format_list(map(spell_label, labels), _LABELS_NAMED)
