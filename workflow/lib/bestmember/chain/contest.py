"""A fair contest: each method fitted on the same training forecasts and scored on later ones."""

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
from bestmember.chain.paired_scores import common_cases, compare, crps_and_pit
from bestmember.chain.predict import Predictor
from bestmember.chain.recent_errors import with_recent_errors
from bestmember.chain.score import score
from bestmember.dressing.methods import load_method
from bestmember.dressing.mixtures import Mixture
from bestmember.dressing.options import Options
from bestmember.errors import InputWarning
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
    """Each method's mean scores, its paired gain over `emos`, and its calibration.

    The other keywords go to `fit`.
    """
    training, validation = _thin_archives(training, validation, most_leads, most_series, options)
    has_best_guess, settings = "best_guess" in training, Options(**options)
    methods = [name for name in methods if load_method(name).suits(has_best_guess, settings)]
    found: dict[str, xr.Dataset] = {}
    attrs = {}
    for name in track(methods, "Comparing methods", len(methods)):
        model = fit_entrant(training, name, **options)
        if name == "auto":
            attrs = {"auto_picked": model.attrs["method"], "auto_reason": model.attrs["reason"]}
        same = found.get(model.attrs["method"])
        with ignore_input_warnings():
            updated = with_recent_errors(model, training)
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
    """Doubts about a morning's forecast say nothing to the reader of a contest."""
    return warnings.catch_warnings(action="ignore", category=InputWarning)


def fit_entrant(training: xr.Dataset, method: str, **options: Any) -> xr.Dataset:
    """A method with its bias removed, unless there is a bound: a shift would wet every dry day."""
    unbounded = options.get("lower_bound") is None and options.get("upper_bound") is None
    return fit_quietly(training, method, remove_bias=method != "raw" and unbounded, **options)


def where_well_reported(validation: xr.Dataset, training: xr.Dataset) -> xr.Dataset:
    """A station that hardly reported in training would decide a contest by its accidents."""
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
    """The leads and stations on which the contest is held."""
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
