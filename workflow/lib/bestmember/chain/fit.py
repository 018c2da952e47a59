"""Fit a dressing method to an archive of past forecasts and their verifications."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import partial
from typing import Any, Literal

import numpy as np
import xarray as xr

from bestmember.archive.layout import check_archive, variable
from bestmember.blocks.apply import IN_MEMORY, Executor, map_blocks
from bestmember.blocks.block import Block, Fields
from bestmember.chain.compatibility import training_attributes, usual_sizes
from bestmember.dressing.bias import biases, without_bias
from bestmember.dressing.methods import AUTO, method_named
from bestmember.dressing.options import Omega, Options
from bestmember.dressing.sampled_stations import sampled_series
from bestmember.errors import InputError, warn

FEWEST_CASES = 50
_PLANNED = "calibrated"  # the one of auto's candidates that makes a plan


def fit(
    archive: xr.Dataset,
    method: str = "best-member",
    *,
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
) -> xr.Dataset:
    """Learn a dressing from past forecasts and their observations.

    The best member of a forecast is the one nearest the verification y, over all leads k together:
    it has the least Σₖ (xₖ − yₖ)² / Ωₖ². `best-member` stores those members' errors.

    Parameters
    ----------
    archive
        Training forecasts with their observations.
    method
        One of those in `docs/dressing.md`, or `auto` to have one chosen. A method ignores the
        keywords that do not concern it.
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
        that is censored there; other methods move dressed values onto the bound.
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

    Returns
    -------
    A model for `dress` and `score`, as a dataset that `save` can write. Each doubt about the fit is
    an `InputWarning`, and a line of the attribute `remarks`. With `auto`, the attribute `method`
    names the choice and `reason` explains it. With `calibrated`, `terms` says what was kept.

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
    model = fit_quietly(
        archive,
        method,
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
    )
    warn(*model.attrs["remarks"].splitlines())
    return model


def fit_quietly(archive: xr.Dataset, method: str = "best-member", **options: Any) -> xr.Dataset:
    """`fit` without the warnings, for experiments that try a method's limits on purpose."""
    return fit_model(archive, Options(method, **options))


def fit_model(archive: xr.Dataset, asked: Options, executor: Executor = IN_MEMORY) -> xr.Dataset:
    """Fit a model, and store any warnings about the fit in its attribute `remarks`."""
    check_archive(archive, observed=True)
    archive = first_members(archive, asked.members)
    chosen, plan, explained = _planned(archive, asked)
    method, dresser = chosen.method, method_named(chosen.method)
    if getattr(dresser, "CORRECTS_BIAS", False):
        chosen = replace(chosen, remove_bias=False)

    sizes = Counter[int]()
    work = partial(_fit_block, chosen, plan)
    model = map_blocks(
        work, archive, across=chosen.across, tally=sizes, description="Fitting", executor=executor
    )
    if not model["training_cases"].any():
        raise InputError("No training forecast has an observation, so there is nothing to fit.")
    starts = archive["init"]
    attrs = {**starts.attrs, "long_name": "start of the training forecast"}
    model = model.assign_coords(case=("case", starts.to_numpy(), attrs)).assign_attrs(
        title=f"Model for {method} dressing",
        method=method,
        options=chosen.to_json(),
        **training_attributes(archive, sizes),
        **explained,
    )
    model = plan.noted(model) if plan else model
    own = getattr(dresser, "remarks", lambda _: ())
    remarks = [*_remarks(model, bool(plan and plan.recipe.borrowed)), *own(model)]
    return model.assign_attrs(remarks="\n".join(remarks))


def _fit_block(options: Options, plan: Any, series: Block) -> Fields:
    """It tallies the verified cases by how many members they have."""
    bias = biases(series, options)
    present = series.forecast.shape[1] - np.isnan(series.forecast).sum(1, np.int32)
    verified = ~np.isnan(series.observed) & (present > 0)
    series.tally.update(
        {size: int(n) for size, n in enumerate(np.bincount(present[verified])) if n}
    )
    series = without_bias(series, {name: field.data for name, field in bias.items()})
    return {
        **method_named(options.method).fit(series, options, *([plan] if plan else [])),
        **bias,
        "training_cases": variable("space", verified.sum(0), "verified training forecasts"),
    }


def first_members(archive: xr.Dataset, members: int | None) -> xr.Dataset:
    """The archive with only its first `members` members, or all of them."""
    if members is None:
        return archive
    if members > archive.sizes["member"]:
        raise InputError(
            f"{members} members are needed, and the forecasts have {archive.sizes['member']}."
        )
    return archive.isel(member=slice(members))


def _planned(archive: xr.Dataset, options: Options) -> tuple[Options, Any, dict[str, str]]:
    """The options with `auto` resolved, the method's plan if it has one, and what to record."""
    planner: Any = method_named(_PLANNED if options.method == AUTO else options.method)
    if options.season_days and options.method == AUTO:
        raise InputError("auto compares methods that have no seasons. Leave the season out.")
    if options.season_days and not getattr(planner, "SEASONAL", False):
        raise InputError(
            f"{options.method} cannot draw its errors by season. Leave the season out, or use "
            "best-member."
        )
    if not hasattr(planner, "plan"):
        return options, None, {}
    sample = sampled_series(archive, options.across)
    plan, held_out = planner.plan(sample, options)
    if options.method != AUTO:
        return options, plan, {}
    from bestmember.dressing.methods.auto import choose

    method, reason = choose(sample, options, held_out)
    return replace(options, method=method), plan if method == _PLANNED else None, {"reason": reason}


def _remarks(model: xr.Dataset, borrows: bool) -> Iterator[str]:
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
    if (fewest := cases[cases > 0].min()) < FEWEST_CASES and not borrows:
        yield (
            f"The error archive is small: as few as {fewest} verified forecasts, where "
            f"{FEWEST_CASES} or more are wanted. Expect too little probability in the tails."
        )
