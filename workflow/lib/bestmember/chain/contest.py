"""Compare methods: each is fitted on the same training forecasts and scored on later ones."""

import json
import warnings
from collections.abc import Sequence
from contextlib import AbstractContextManager
from typing import Any

import numpy as np
import xarray as xr

from bestmember.archive.layout import further_dims, variable
from bestmember.archive.periods import thin
from bestmember.blocks.block import Block, Fields, independent_dims
from bestmember.chain.dress import draw_hybrids
from bestmember.chain.fit import fit_quietly
from bestmember.chain.limits import add_natural_bounds
from bestmember.chain.lookahead import require_no_lookahead
from bestmember.chain.paired_scores import common_cases, compare, crps_and_pit
from bestmember.chain.predict import Predictor
from bestmember.chain.predictors import list_gains
from bestmember.chain.recent_errors import with_recent_errors
from bestmember.chain.score import score
from bestmember.dressing.mixtures import Mixture
from bestmember.dressing.options import Options
from bestmember.errors import InputWarning
from bestmember.plugins.methods import CODE_KEY, find_method
from bestmember.util import averages
from bestmember.util.progress import track
from bestmember.verification import calibration
from bestmember.verification.multivariate import energy_score, variogram_score

REFERENCE = "emos"
_DRAWS = 128  # for the spread, and the scores of trajectories
FEWEST_REPORTS = 15
_SCORES = ("crps", "ignorance", "energy", "variogram")


def contest(
    training: xr.Dataset,
    validation: xr.Dataset,
    *,
    methods: Sequence[str],
    most_leads: int,
    most_series: int,
    bin_width: float,
    block: float,
    resamples: int,
    seed: int,
    **options: Any,
) -> xr.Dataset:
    """Fit each method on the training forecasts, and compare them on the validation forecasts.

    Parameters
    ----------
    training, validation
        Archives of two periods, with observations.
    methods
        The methods' names, which must include `emos`. Any that needs a best guess is left out if
        the archive has none. A plug-in that looks ahead raises `InputError`.
    most_leads, most_series
        The archives are thinned evenly to so many leads, and labels along each other dimension.
    bin_width
        The width of the bins for the ignorance score.
    block, resamples
        The length in days of the bootstrap's blocks, and the number of its resamples.
    seed
        Seeds the hybrid members and the bootstrap.
    **options
        Further keywords of `fit`, for every method.

    Returns
    -------
    The result of `compare`, with each method along `system`. Added to it are the `gain` over
    `emos`, the histogram `pit` of the probability integral transform, `spread_over_error`, and the
    raw ensemble's histogram of `ranks`.
    """
    training, validation = _thin_archives(training, validation, most_leads, most_series, options)
    has_best_guess, settings = "best_guess" in training, Options(**options)
    methods = [name for name in methods if find_method(name).suits(has_best_guess, settings)]
    found: dict[str, xr.Dataset] = {}
    attrs: dict[str, str] = {}
    for name in track(methods, "Comparing methods", len(methods)):
        model = fit_entrant(training, name, **options)
        if name == "auto":
            attrs |= {"auto_picked": model.attrs["method"], "auto_reason": model.attrs["reason"]}
        if name == "calibrated" and (gains := list(list_gains(model))):
            attrs["predictor_gains"] = json.dumps(gains)
        same = found.get(model.attrs["method"])
        with ignore_input_warnings():
            updated = with_recent_errors(model, training)
            if CODE_KEY in model.attrs:
                require_no_lookahead(validation, updated)
            found[name] = same or _score_cases(validation, updated, bin_width, seed)
    cases = common_cases(found)
    table = compare(cases, _SCORES, block=block, resamples=resamples, seed=seed)
    raw = validation["forecast"].transpose(..., "member")
    ranks = calibration.rank_histogram(raw, validation["observed"].broadcast_like(raw[..., 0]))
    gain = table["gain_over"].sel(reference=REFERENCE, drop=True)
    return (
        table.assign(
            gain=gain.assign_attrs(long_name="gain over emos"),
            coverage=table["covered"].sel(bound="value", drop=True),
            ranks=variable("rank", ranks, "rank histogram of the raw ensemble"),
        )
        .assign(_calibration_fields(cases))
        .assign_attrs(attrs)
    )


def ignore_input_warnings() -> AbstractContextManager[None]:
    """Return a context manager in which no `InputWarning` is shown.

    Warnings about applying a model are meant for someone who issues a forecast, and would only
    distract from a comparison of methods.
    """
    return warnings.catch_warnings(action="ignore", category=InputWarning)


def fit_entrant(training: xr.Dataset, method: str, **options: Any) -> xr.Dataset:
    """Fit one method as a contest does: without warnings, and with the mean error removed.

    The mean error stays in for `raw`, and for a bounded quantity such as rain, where a shift would
    make every dry day wet.

    Parameters
    ----------
    training
        Forecasts with their observations.
    method
        The method's name.
    **options
        Any keywords of `fit` but `remove_bias`.
    """
    unbounded = np.isinf(add_natural_bounds(Options(**options), training).bounds).all()
    return fit_quietly(training, method, remove_bias=bool(method != "raw" and unbounded), **options)


def where_well_reported(validation: xr.Dataset, training: xr.Dataset) -> xr.Dataset:
    """Blank the validation observations of stations and leads with few in training.

    A model that was fitted on a handful of cases can score so badly by chance that it decides a
    contest.

    Parameters
    ----------
    validation
        The archive that is returned, with NaN for those observations.
    training
        The archive in which a station and lead needs `FEWEST_REPORTS` observations, or as many as
        the best-observed one has if that is fewer.
    """
    reports = training["observed"].count("init")
    enough = reports >= min(FEWEST_REPORTS, int(reports.max()))
    return validation.assign(observed=validation["observed"].where(enough))


def _thin_archives(
    training: xr.Dataset,
    validation: xr.Dataset,
    leads: int,
    most_series: int,
    options: dict[str, Any],
) -> tuple[xr.Dataset, xr.Dataset]:
    """Load the leads and stations on which the contest is held, of the first replicate."""
    across = options.get("across", ())
    first = {d: 0 for d in further_dims(training) if d == "replicate" or d not in validation.dims}
    most = {dim: most_series for dim in independent_dims(training, across) if dim not in first}
    later = training["lead"] > 0 if (training["lead"] > 0).any() else slice(None)
    training, validation = (
        thin(a.isel({**first, "lead": later}, missing_dims="ignore"), {**most, "lead": leads})
        .reset_coords(drop=True)
        .load()
        for a in (training, validation)
    )
    return training, where_well_reported(validation, training)


def _score_cases(archive: xr.Dataset, model: xr.Dataset, bin_width: float, seed: int) -> xr.Dataset:
    leads = archive.sizes["lead"]

    def measure(block: Block, mixture: Mixture) -> Fields:
        observed, dims = block.observed, ("init", "space")
        members = mixture.centres.transpose(0, 2, 1)
        if mixture.sampled:
            members = np.empty((*observed.shape, _DRAWS))
            for where, drawn in draw_hybrids(block, mixture, _DRAWS, seed):
                members[where] = drawn
        spread, error = calibration.spread_and_error(members[..., None, :], observed[..., None], -1)
        values = {"variance": spread**2, "squared": error**2}
        paths = members.reshape(len(members), -1, leads, members.shape[-1]).swapaxes(-1, -2)
        for name, rule in (("energy", energy_score), ("variogram", variogram_score)):
            values[name] = np.full(observed.shape, np.nan)
            if leads > 1:
                values[name][:, ::leads] = rule(paths, observed.reshape(len(paths), -1, leads))
        sampled = {name: xr.Variable(dims, value) for name, value in values.items()}
        return {**crps_and_pit(block, mixture), **sampled}

    binned = score(archive, model, bin_width=bin_width, size="exact", scores=["ignorance"])
    workspace_per_point = archive.sizes["init"] * _DRAWS
    return (
        Predictor(archive, model)
        .map(measure, "Diagnosing", workspace_per_point=workspace_per_point)
        .assign(binned[["ignorance"]])
    )


def _calibration_fields(cases: xr.Dataset) -> dict[str, xr.Variable]:
    pits = list(zip(cases["below"].to_numpy(), cases["through"].to_numpy(), strict=True))
    spread, error = (
        averages.mean(cases[name].to_numpy().reshape(len(pits), -1), 1)
        for name in ("variance", "squared")
    )
    histograms = [calibration.pit_histogram(*pit) for pit in pits]
    relative = np.sqrt(spread / np.where(error > 0, error, np.nan))
    return {
        "pit": variable(("system", "decile"), histograms, "share of cases in the PIT's decile"),
        "spread_over_error": variable("system", relative, "spread over RMS error of the mean"),
    }
