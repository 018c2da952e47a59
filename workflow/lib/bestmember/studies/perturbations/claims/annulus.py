"""The statements of Smith and Gilmour on the annulus (Figs. 5, 9 and 10), on its two stand-ins."""

from dataclasses import dataclass, replace

import numpy as np
import xarray as xr

from bestmember.claims.estimates import estimate, greatest, least, over_cells
from bestmember.claims.rule import TOLERANCE
from bestmember.claims.verdicts import SMITH_GILMOUR, Claims
from bestmember.studies.perturbations.experiment.learned_model import (
    ENSEMBLE_STEPS,
    LARGE_PROJECTION,
    NOMINAL_COVERAGE,
    PUBLISHED_SPAN,
)
from bestmember.studies.perturbations.labels import SCHEME_LABELS
from bestmember.verification.bootstrap import Resampler

_STARTS_IN_A_BLOCK = 10
# Fewer cases give no range that means anything.
_FEWEST_CASES = 10
_CALIBRATED_STEPS = 4
_LASER_STEPS = "A step of the laser has no counterpart in the steps of the annulus."
_SHARE_OF_STARTS = "share of starts"


@dataclass(frozen=True)
class _Series:
    """The result of `SeriesExperiment.run`, with a resampler if the series is the real one."""

    results: xr.Dataset
    resampler: Resampler | None

    def average(self, values: xr.DataArray, dim: str) -> xr.DataArray:
        """Average over `start` or `case`, within each replicate or each bootstrap resample."""
        if self.resampler is None:
            return values.astype(float).mean(dim)
        blocks = np.arange(values.sizes[dim]) // (_STARTS_IN_A_BLOCK if dim == "start" else 1)
        return self.resampler.means(values, blocks, over=dim)


def judge_series(results: xr.Dataset, resampler: Resampler | None = None) -> Claims:
    """Judge the statements on the annulus by the result of `SeriesExperiment.run`.

    Without `resampler` the series are simulated, and ranges come from their replicates. With it the
    one series is the laser's, and ranges come from a bootstrap.
    """
    claims = Claims(SMITH_GILMOUR, "simulated stand-in", prefix="series_", finding_prefix="series_")
    if resampler:
        claims = replace(
            claims, data="real stand-in", prefix="laser_", place="Laser", figure_prefix="laser_"
        )
    series = _Series(results, resampler)
    by_start = claims.with_sample(results.sizes["start"], "starts")
    by_shadow = claims.with_sample(results.sizes["case"], "shadows")
    _check_design(by_start.about("Fig. 9", "fig09_shadow"), series)
    _judge_linearity(by_start.about("Fig. 5", "fig05_linear_fraction"), series)
    _compare_calibration(by_start.about("Fig. 9"), series)
    _judge_shadows(by_shadow.about("Fig. 9", "fig09_shadow"), series)
    _judge_projections(by_shadow.about("Fig. 10", "fig10_dream_projections"), series)
    return claims


def _check_design(claims: Claims, series: _Series) -> None:
    simulated, span = series.resampler is None, series.results["ensemble_span"]
    claims.number(
        "ensemble_span",
        "Six time steps ahead, an ensemble's members span about a quarter of the data's range "
        f"({'median' if simulated else 'mean'})",
        str(PUBLISHED_SPAN),
        estimate(span.median("start") if simulated else series.average(span, "start")).of_mean(),
        approximate=True,
        units="share of the range",
        kind="design" if simulated else "context",
    )
    if simulated:
        claims.below(
            "model_within_tolerance",
            "The forecast model is good enough for some forecast to stay close to the "
            "observations (its RMS error one step ahead)",
            estimate(series.results["one_step_error"] / series.results["tolerance"]),
            1,
            units="tolerances",
            words="can shadow",
            kind="design",
        )


def _judge_linearity(claims: Claims, series: _Series) -> None:
    shares = series.average(series.results["linear"], "start")
    # Twins start exactly opposite, so step 0 tests nothing.
    grown = shares.sel(lead=shares["lead"] > 0)
    separation = grown.isel(magnitude=0, drop=True) - grown.isel(magnitude=-1, drop=True)
    claims.above(
        "smaller_twins_linear_longer",
        "Twins from a smaller perturbation grow linearly for longer (how many more of them have "
        "Θ < 0.2)",
        over_cells(separation, label="step {lead} at an optimisation time of {optimisation}"),
        units=_SHARE_OF_STARTS,
        conclusion="The larger a perturbation is, the sooner its growth stops being linear",
    )
    scatter = (grown.max("optimisation") - grown.min("optimisation")).mean(["magnitude", "lead"])
    claims.below(
        "optimisation_matters_less_than_size",
        "The optimisation time of a singular vector makes little difference to how many twins "
        "along it grow linearly (the mean range over the three times, divided by the mean gap "
        "between the two sizes)",
        estimate(scatter / abs(separation).mean(["optimisation", "lead"])),
        TOLERANCE,
        words="little difference",
    )

    small, large = (shares.isel(magnitude=i, drop=True).mean("optimisation") for i in (0, -1))
    claims.below(
        "large_twins_nonlinear",
        "Most twins of a realistic size have stopped growing linearly after 4 steps (share that "
        "still has Θ < 0.2)",
        estimate(large.sel(lead=4)),
        0.5,
        units=_SHARE_OF_STARTS,
        words="nonlinear",
        untestable=_LASER_STEPS
        if series.resampler
        else "The stand-in is fitted to how fast ensembles spread, which all but fixes this share.",
    )
    for id, size, share, step, low, high in (
        ("small_linear", "small", small, 4, 0.9, np.inf),
        ("large_linear", "large", large, 4, 0.1, 0.15),
        ("large_linear_step8", "large", large, 8, -np.inf, 0.05),
    ):
        claims.between(
            id,
            f"The share of the {size} twins that have Θ < 0.2 at step {step}",
            estimate(share.sel(lead=step)),
            low,
            high,
            units=_SHARE_OF_STARTS,
            kind="context",
        )
    claims.above(
        "small_twins_stay_linear",
        "Twins from a smaller perturbation grow linearly for longer (how many more of them have "
        "Θ < 0.2 at step 4)",
        estimate((small - large).sel(lead=4)),
        units=_SHARE_OF_STARTS,
        superseded_by="smaller_twins_linear_longer",
    )
    claims.below(
        "optimisation_time_matters_little",
        "The optimisation time of a singular vector makes little difference to how many twins "
        "along it grow linearly (the greatest gap between two times, at either size and any "
        "step)",
        greatest(shares - shares.rename(optimisation="other")),
        TOLERANCE,
        units=_SHARE_OF_STARTS,
        words="little difference",
        superseded_by="optimisation_matters_less_than_size",
    )


def _compare_calibration(claims: Claims, series: _Series) -> None:
    miss = abs(series.average(series.results["covered"], "start") - NOMINAL_COVERAGE)
    early = miss["horizon"] <= _CALIBRATED_STEPS
    note = "The paper describes four ensembles in one picture, and has no measure of calibration."
    claims.above(
        "calibration_is_lost",
        "Ensembles with random perturbations stop being reliable after a few steps (error in the "
        "coverage of their central 90% at steps 5 and 6, less that up to step 4)",
        estimate(miss.where(~early).mean("horizon") - miss.where(early).mean("horizon")),
        units=_SHARE_OF_STARTS,
        words="lose calibration",
        kind="context",
        note=note,
    )
    claims.number(
        "calibrated_steps",
        "Ensembles with random perturbations stay reliable for about 4 steps (the steps, of 6, "
        "before the coverage of their central 90% is first off by 15%)",
        str(_CALIBRATED_STEPS),
        estimate((miss <= TOLERANCE * NOMINAL_COVERAGE).cumprod("horizon").sum("horizon")),
        units="steps",
        note=note,
    )


def _judge_shadows(claims: Claims, series: _Series) -> None:
    steps = series.average(series.results["shadow_steps"], "case")
    claims.above(
        "shadow_outlasts_ensembles",
        "Shadows last longer than the 6 steps in which ensembles spread out (mean length)",
        estimate(steps),
        ENSEMBLE_STEPS,
        units="steps",
        untestable=_LASER_STEPS if series.resampler else "",
    )
    claims.above(
        "shadow_outlasts_forecast",
        "A well-chosen start (a shadow) stays close to the observations for longer than a "
        "forecast from the observed state does",
        estimate(steps - series.average(series.results["unadjusted_steps"], "case")),
        units="steps",
        kind="extension",
    )
    claims.number(
        "shadow_steps",
        "A shadow lasts 26 steps (the paper's one example, beside our mean)",
        "26",
        estimate(steps),
        units="steps",
    )


def _judge_projections(claims: Claims, series: _Series) -> None:
    projection = series.results["projection"]
    is_large = projection.max("scheme") > LARGE_PROJECTION
    large = projection.where(is_large)
    margins = large.sel(scheme="bred", drop=True) - large.drop_sel(scheme="bred")
    wins = (margins > 0).all("scheme").where(is_large)
    cases = int(is_large.sum())
    too_few = cases < _FEWEST_CASES
    share, margin = estimate(series.average(wins, "case")), least(series.average(margins, "case"))
    if too_few:
        share, margin = (replace(each, low=np.nan, high=np.nan) for each in (share, margin))
    statement = (
        "In cases where one of three kinds of perturbation points nearly toward the best start "
        "(a projection above 0.8), the bred vector consistently points closest"
    )
    by_case = claims.with_sample(cases)
    by_case.above(
        "bred_wins_most_cases",
        f"{statement} (how often it beats both the singular and the Lyapunov vector)",
        share,
        0.5,
        units="share of cases",
        words="consistently",
        untestable="Too few shadows have so large a projection." if too_few else "",
        note=f"Of {is_large.size} shadows, {cases} qualify.",
    )
    by_case.above(
        "bred_projects_best",
        f"{statement} (its lesser mean margin over the other two, in {cases} cases)",
        margin,
        superseded_by="bred_wins_most_cases",
    )
    above_chance = series.average(projection - series.results["chance_projection"], "case")
    labels = [SCHEME_LABELS[scheme] for scheme in projection["scheme"].data]
    claims.above(
        "vectors_beat_chance",
        "The leading singular, bred and Lyapunov vectors point closer to the best start (the "
        "dream perturbation) than a random direction does",
        over_cells(above_chance.assign_coords(scheme=labels), label="{scheme}"),
        kind="extension",
    )
