"""Fit a dressing method to an archive of past forecasts and their verifications."""

import json
from collections import Counter
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, Literal

import numpy as np
import xarray as xr

from bestmember.archive.layout import check_archive, variable
from bestmember.archive.quantities import Quantity
from bestmember.archive.scales import Extent, sample_values
from bestmember.blocks.apply import IN_MEMORY, Executor, Results, map_blocks
from bestmember.blocks.block import Block, Fields
from bestmember.chain.limits import add_natural_bounds, bound_warnings, measure_training_range
from bestmember.chain.predictors import choose_predictors, describe_predictors
from bestmember.chain.start_hours import (
    START_HOUR,
    choose_start_hours,
    fit_by_hour,
    separate_hours,
)
from bestmember.dressing.bias import fit_biases, subtract_biases
from bestmember.dressing.methods import METHOD_OPTIONS, Method, Plan
from bestmember.dressing.missing_members import count_present, fit_scatter
from bestmember.dressing.options import Omega, Options
from bestmember.dressing.sampled_stations import sample_series
from bestmember.errors import InputError, warn
from bestmember.plugins.methods import complete_options, describe_plugin, find_method

FEWEST_CASES = 50
# An ensemble size in fewer of the cases than this is a gap in the record, not another ensemble.
_USUAL_SHARE = 0.1


def fit(
    archive: xr.Dataset,
    method: str = "best-member",
    *,
    method_options: Mapping[str, Any] | None = None,
    members: int | None = None,
    omega: Omega = "spread",
    search_leads: Sequence[float] | None = None,
    across: str | Sequence[str] = (),
    remove_bias: bool = False,
    season_days: float | None = None,
    lower_bound: float | None = None,
    match: Literal["error", "total"] = "error",
    rank_weights: Literal["beta", "empirical"] = "beta",
    groups: str | Sequence[str] | None = None,
    upper_bound: float | None = None,
    obs_delay: float = 0.0,
    predictors: str | Sequence[str] | None = None,
) -> xr.Dataset:
    """Learn a dressing from past forecasts and their observations.

    The best member of a forecast is the one nearest the verification y, over all leads k together:
    it has the least Σₖ (xₖ − yₖ)² / Ωₖ². `best-member` stores those members' errors.

    Parameters
    ----------
    archive
        Training forecasts with their observations.
    method
        One of those in `docs/dressing.md`, a plug-in, or `auto` to have one chosen. A keyword that
        the method does not use gives a warning.
    method_options
        For a plug-in (`docs/own-method.md`): values for some of its `OPTIONS`.
    members
        Use only the first so many members.
    omega
        What scales each lead: the ensemble's `spread`, or the forecasts' whole variation.
    search_leads
        The first and last lead on which best members are found. By default, all after lead 0.
    across
        Dimensions, such as `location`, across which one best member is found.
    remove_bias
        Subtract the mean error of the training period from every forecast first.
    season_days
        Draw errors only from training starts within so many days of the same date of the year.
    lower_bound, upper_bound
        The least and the greatest possible value, as 0 for rain. `calibrated` fits a distribution
        that is censored there; other methods move dressed values onto the bound. By default they
        are those of the archive's quantity, if it is named and has any. Infinity means no bound.
    match
        The variance that `wang-bishop` and `fortin-favre` match: the ensemble mean's squared
        `error`, once its bias is removed, or as in their papers the `total` variance.
    rank_weights
        For `fortin-favre`: tuned `beta` weights, or how often each rank was best.
    groups
        For `distinguishable`, `bma` and `calibrated`: each member's model, or `each` if no two
        members share one.
    obs_delay
        For `calibrated`: how many hours after its valid time an observation arrives.
    predictors
        For `calibrated` and `auto`: the names of other forecast variables in the archive, with or
        without members, to learn from. By default, all that `read_archive` or `make_archive` was
        given as predictors. See `docs/predictors.md`.

    Returns
    -------
    A model for `dress` and `score`, as a dataset that `save` can write. Its dimension `case` holds
    the training starts. Each reason to distrust the fit is an `InputWarning`, and a line of the
    attribute `remarks`. With `auto`, the attribute `method` names the choice and `reason` explains
    it. With `calibrated`, `terms` says what was kept.

    References
    ----------
    Roulston and Smith (2003), Combining dynamical and statistical ensembles, Tellus 55A, 16–30.
    Eq. 1 defines the best member.

    Examples
    --------
    The members say 0 and 10, and 11 is observed. Their mean is 6 too low:

    >>> import bestmember as bm
    >>> runs = np.tile([[0.0], [10.0]], (50, 1, 2))
    >>> past = bm.make_archive(runs, np.full((50, 2), 11.0), init=range(50), lead=[1, 2])
    >>> bm.fit(past, remove_bias=True)["bias"].values
    array([-6., -6.])
    """
    options = Options.from_keywords(
        method=method,
        own=method_options or {},
        members=members,
        omega=omega,
        search_leads=search_leads,
        across=across,
        remove_bias=remove_bias,
        season_days=season_days,
        lower_bound=lower_bound,
        match=match,
        rank_weights=rank_weights,
        groups=groups,
        upper_bound=upper_bound,
        obs_delay=obs_delay,
        predictors=predictors,
    )
    model = fit_model(archive, options)
    warn(*model.attrs["remarks"].splitlines())
    return model


def fit_quietly(archive: xr.Dataset, method: str = "best-member", **options: Any) -> xr.Dataset:
    """Fit a model as `fit` does, with the same arguments, but issue no warning.

    This is for experiments that try a method's limits on purpose. The model's attribute `remarks`
    still holds the warnings.
    """
    return fit_model(archive, Options(method, **options))


def fit_model(archive: xr.Dataset, options: Options, executor: Executor = IN_MEMORY) -> xr.Dataset:
    """Fit a model, and store any warnings about it as the lines of its attribute `remarks`.

    Parameters
    ----------
    archive
        Training forecasts with their observations.
    options
        The method and its settings.
    executor
        Where the blocks are fitted, and where a large model is kept until it is saved.

    Raises
    ------
    InputError
        If no forecast has an observation, or the options do not suit the method or the archive.
    """
    check_archive(archive, observed=True)
    archive = first_members(archive, options.members)
    method, options = find_method(options.method), complete_options(options)
    remarks = _check_options(method, options)
    given, options = options, add_natural_bounds(options, archive)
    offered = describe_predictors(archive, options)
    archive, options, doubts = choose_predictors(archive, options, method)
    remarks += doubts
    plan = Plan(options, method.fit)
    hours, pooled_hours = choose_start_hours(archive, options.across)
    if method.plan:
        plan = method.plan(separate_hours(sample_series(archive, options.across), hours), options)
        options, method = plan.options, find_method(plan.options.method)
    if "predictors" not in method.uses_options:
        options = replace(options, predictors=None)
    if method.corrects_bias:
        options = replace(options, remove_bias=False)

    work = partial(_fit_block, plan.fit, options, hours, "groups" in method.uses_options)
    model = map_blocks(
        work, archive, across=options.across, description="Fitting", executor=executor
    )
    size_counts = model.attrs.pop("size_counts")
    if not size_counts:
        raise InputError("No training forecast has an observation, so there is nothing to fit.")
    starts = archive["init"]
    attrs = {**starts.attrs, "long_name": "start of the training forecast"}
    model = model.assign_coords(case=("case", starts.to_numpy(), attrs)).assign_attrs(
        title=f"Model for {options.method} dressing",
        method=options.method,
        options=options.to_json(),
        **describe_plugin(options),
        **offered,
        **_training_attributes(archive, size_counts),
    )
    if hours:
        model.coords[START_HOUR] = variable(START_HOUR, hours, "hour of the start, in UTC")
    model = plan.annotate(model)
    remarks += pooled_hours
    remarks += [*_training_warnings(model, plan.pools_stations), *method.fit_warnings(model)]
    remarks += bound_warnings(given, options, archive)
    return model.assign_attrs(remarks="\n".join(remarks))


def _fit_block(
    fit_method: Callable[[Block, Options], Fields],
    options: Options,
    hours: Sequence[int],
    uses_groups: bool,
    block: Block,
) -> Results:
    """Fit the method to one block, less any bias, and count its verified cases by ensemble size."""

    def fit_unbiased(part: Block) -> Fields:
        bias = fit_biases(part, options)
        part = subtract_biases(part, {name: field.data for name, field in bias.items()})
        return {**fit_method(part, options), **bias}

    present = count_present(block.forecast)
    verified = ~np.isnan(block.observed) & (present > 0)
    sizes = {size: int(n) for size, n in enumerate(np.bincount(present[verified])) if n}
    return {
        **fit_by_hour(fit_unbiased, block, hours),
        **fit_scatter(block, options if uses_groups else replace(options, groups=None)),
        **measure_training_range(block),
        "training_cases": variable("space", verified.sum(0), "verified training forecasts"),
        "size_counts": Counter(sizes),
    }


def first_members(archive: xr.Dataset, members: int | None) -> xr.Dataset:
    """Keep the first `members` members, or all for `None`. Raise `InputError` if too few exist."""
    if members is None:
        return archive
    if members > archive.sizes["member"]:
        raise InputError(
            f"{members} members are needed, and the forecasts have {archive.sizes['member']}."
        )
    return archive.isel(member=slice(members))


def member_names(archive: xr.Dataset) -> list[str]:
    """List the names that an archive's members had in the input, or else their numbers as text."""
    return [*map(str, archive["member_name" if "member_name" in archive else "member"].values)]


def usual_sizes(model: xr.Dataset) -> list[int]:
    """List the ensemble sizes in at least 10% of a model's training cases, the commonest first."""
    return json.loads(model.attrs.get("usual_sizes", f"[{int(model.attrs['ensemble_size'])}]"))


def _check_options(method: Method, options: Options) -> list[str]:
    """Refuse a season that the method cannot use, and return a warning for other unused options."""
    options = replace(options, predictors=options.predictors or None)
    unused = [
        name
        for name in METHOD_OPTIONS
        if name not in method.uses_options and getattr(options, name) != getattr(Options, name)
    ]
    if "season_days" in unused:
        raise InputError(
            f"{options.method} cannot draw its errors by season. Leave the season out, or use "
            "best-member."
        )
    flags = {name: name.replace("_", "-").replace("predictors", "predictor") for name in unused}
    return [
        f"{options.method} ignores `{name}` (--{flag}). Leave it out, or choose a method that "
        "uses it."
        for name, flag in flags.items()
    ]


def _training_attributes(archive: xr.Dataset, size_counts: Counter[int]) -> dict[str, Any]:
    """Describe the training forecasts, so that `compatibility.py` can hold later ones to them."""
    forecast = archive["forecast"]
    attrs: dict[str, Any] = {
        "ensemble_size": archive.sizes["member"],
        "forecast_units": forecast.attrs.get("units", "1"),
        **Quantity.from_attrs(forecast.attrs).attrs,
    }
    enough = _USUAL_SHARE * size_counts.total()
    usual = [size for size, count in size_counts.most_common() if count >= enough]
    if usual and usual != [archive.sizes["member"]]:
        attrs["usual_sizes"] = json.dumps(usual)
    if extent := Extent.of(sample_values(forecast.variable)):
        attrs["forecast_range"] = [extent.low, extent.high]
    return attrs | {"member_names": json.dumps(member_names(archive), ensure_ascii=False)}


def _training_warnings(model: xr.Dataset, pools_stations: bool) -> Iterator[str]:
    cases = model["training_cases"].to_numpy()
    if (cases == 0).any():
        yield (
            f"{(cases == 0).sum():,} of {cases.size:,} leads and stations have no verified "
            "training forecast, and will get no forecast."
        )
    if len(sizes := sorted({*usual_sizes(model), model.attrs["ensemble_size"]})) > 1:
        yield (
            f"The ensemble's size differs between training cases: {' or '.join(map(str, sizes))} "
            f"members, most often {usual_sizes(model)[0]}. Their errors are pooled. For one size, "
            f"fit with --members {sizes[0]}."
        )
    if (fewest := cases[cases > 0].min()) < FEWEST_CASES and not pools_stations:
        yield (
            f"The error archive is small: as few as {fewest} verified forecasts, where "
            f"{FEWEST_CASES} or more are wanted. Expect too little probability in the tails."
        )
