"""Every finding agrees in a made-up world in which its paper is right, and differs in its opposite.

A world is built from a `sign`: 1 gives each effect as the paper states it, and -1 reverses it. The
worlds go through each study's whole list of claims, so a new finding is tested unasked.
"""

import numpy as np
import pytest
import xarray as xr

from bestmember.studies.lorenz95 import claims as lorenz95
from bestmember.studies.perturbations.claims.annulus import judge_series
from bestmember.studies.perturbations.claims.low_order import judge_low_order
from bestmember.studies.perturbations.claims.operational import judge_atmosphere
from bestmember.studies.rank_dressing import claims as rank_dressing
from bestmember.studies.resolution.claims import on_public_data, on_stand_in
from bestmember.studies.resolution.experiment.skill import BRIER_SKILL, COST_LOSS, name_value
from bestmember.studies.stations import claims as stations
from bestmember.verification.alignment import along
from bestmember.verification.bootstrap import Resampler


def axis(name, values):
    return xr.DataArray(list(values), {name: list(values)}, name)


def ones(**axes):
    return xr.DataArray(np.ones([len(v) for v in axes.values()]), axes, tuple(axes))


def by(dim, values):
    parts = xr.broadcast(*map(xr.DataArray, values.values()))
    return along(dim, dict(zip(values, parts, strict=True)))


def runs(dim="replicate", **variables):
    """Three equal runs, so that every range is a point."""
    return xr.Dataset(variables).expand_dims({dim: 3})


SCORES = ones(score=["ignorance", "quadratic"])


def controls(sign, cells):
    scores = {"climatology": 4, "best-guess": 3, "ensemble-mean": 2, "best-member": 2 - sign / 2}
    return runs(mean=by("system", scores) * cells)


def lorenz95_world(sign):
    lead, size = axis("lead", np.arange(41) / 10), axis("system", 2 ** np.arange(6))
    levelling = 0.07 + (1.2 - lead).clip(0) / 5 - 0.001 * (lead == 1.2)
    calm = by("regime", {"predictable": sign, "unpredictable": -sign})
    scales, cells = by("scale", {"slow": 10, "fast": 1}), SCORES * ones(lead=lead)
    grid = axis("dimensions", [1, 8]) + axis("ratio", [1, 2]) - axis("size", [4, 32])
    found = 0.5 + sign * grid / 100
    dressed = 3 - sign * np.log2(size) / 10 * cells
    undressed = (dressed.sel(lead=2, drop=True) + sign / size).rename(system="size")
    errors = (6 - sign * np.log2(size)).rename(system="size") * lead
    return lorenz95.judge_claims(
        truth=runs(
            amplitude=scales,
            time_scale=scales,
            x=axis("model_time", [0, 20]) * ones(variable=[1]),
        ),
        closure=runs(alpha=-0.1543 * sign, beta=-0.1039 * sign),
        diagnosis=runs(
            false_fraction=levelling if sign > 0 else 0.1 + lead / 10,
            best_guess_error=lead,
            best_member_error=(0.9 - 0.3 * sign) * lead,
            spread=0.8 * lead,
        ),
        regimes=runs(best_guess_width=2, best_guess_error=2 - calm, hybrid_width=2 - calm),
        summary=runs(
            mean=dressed,
            gain=0.6 * sign * cells,
            gain_std_error=0.05 * cells,
        ),
        perturbed=runs(mean=3.1 * cells),
        sizes=runs(undressed=undressed, best_member_error=errors),
        controls=controls(sign, cells),
        appendix=runs(found=found, eq_a2=found, eq_a5=found + (1 - sign) / 5),
        observation_noise=0.2,
    )


def stations_world(sign):
    hours = axis("lead", range(12, 241, 12))
    day, places = hours / 24, ones(location=["A", "B"])
    starts, cells = places * ones(init=[0, 1]), SCORES * places * ones(lead=hours)
    error, spread = (3 + 0 * day, 0.4 * day) if sign > 0 else (day**2 / 10, 1 + 0 * day)
    model = runs(error=axis("case", [-1, 1]) * places * error)
    behind = by("system", {"best-member": 0, "best-guess": day / 30, "pitfall": 0.05 + (day == 4)})
    false = 0.2 + (4 - day).clip(0) / 10 if sign > 0 else day / 10
    return stations.judge_claims(
        training=runs(forecast=axis("member", [-1, 1]) * starts * spread),
        diagnosis=runs(false_best_member=false * starts),
        hybrid=model,
        pitfall=model / 2,
        escapes=runs(escaped=2 * starts, caught=starts),
        summary=runs(
            mean=2 + sign * behind * cells, gain=sign * cells, gain_std_error=cells / 10, cases=2
        ),
        controls=controls(sign, cells),
        data="real stand-in",
        prefix="site_",
        pitfall_lead=96,
        resamples=2,
        block=1,
        seed=0,
    )


def rank_dressing_results(sign, too_narrow, kurtoses):
    methods, sizes = ("best-member", "wang-bishop", "fortin-favre"), ones(size=[3, 8])
    by_method = {
        "variance_ratio": (1 - 0.3 * too_narrow, 1, 1.3 - 0.3 * sign),
        "excess_kurtosis": kurtoses,
        "tail_ratio": (4, 2, 1) if sign > 0 else (1, 0.9, 4),
    }
    values = {
        name: by("system", dict(zip(methods, each, strict=True))) * sizes
        for name, each in by_method.items()
    }
    values["tail_ratio"] = (values["tail_ratio"] * ones(tail=[0.01])) ** (2 + sign * too_narrow)
    return runs(
        **values,
        frequency=0.25 + too_narrow * (abs(axis("rank", range(4)) - 1.5) - 1) / 5,
        outer_error_ratio=2,
        flagged=ones(system=list(methods)),
        observed_kurtosis=5,
    )


def rank_dressing_world(sign):
    kurtoses = (-0.6, 3, -0.2) if sign > 0 else (-0.1, 0, 2)
    under, over = (rank_dressing_results(sign, side * sign, kurtoses) for side in (1, -1))
    return rank_dressing.judge_claims(under, over, under.expand_dims(half_width=[0.1]))


def test_a_verdict_that_turns_on_our_half_width_is_not_testable():
    under, over = (rank_dressing_results(1, side, (-0.6, 3, -0.2)) for side in (1, -1))
    wider = rank_dressing_results(1, 1, (-0.6, 3, 0.2)).expand_dims(half_width=[0.3])
    rows = rank_dressing.judge_claims(under, over, wider).rows
    flips = {row["id"]: row["robustness"] for row in rows if row["kind"] == "untestable"}
    assert flips == {"fortin_favre_kurtosis_too_small_under": "half-width 0.3: differs"}


def resolution_world(sign):
    day, seasons = axis("lead", range(1, 11)), ones(season=["summer", "winter"])
    measures = [BRIER_SKILL, *map(name_value, COST_LOSS)]
    sensitive = by("measure", dict(zip(measures, [0, 1, 1, 1, 0], strict=True)))
    heps = 0.02 + day / 1000 + sensitive / 100
    over_eps = {
        **{"EPS": 0, "EPS control": -0.3, "EPSG": 0.05, "EPSG fixed": 0.04},
        **{"HEPS": heps, "HEPS control": -0.295, "HEPSG": heps + 0.1, "HEPSG fixed": heps + 0.08},
        **{"HEPS five": heps - 0.01, "HEPS-bias": heps + day / 500, "HCG": heps + (3.5 - day) / 50},
        **{"MCEPS": 0.01 - sensitive / 50, "MCEPSG": 0.118},
        **{"EPS mean": -0.1, "HEPS mean": -0.09},
    }
    systems = {name: 1 - day / 20 + sign * gain for name, gain in over_eps.items()}
    references = ("EPS", "HEPS", "EPSG", "EPS control", "EPS mean")
    systems |= {f"{name}(d-1)": systems[name] + 0.05 for name in references}
    skill = by("system", systems) * seasons
    brier = skill.sel(measure=BRIER_SKILL, drop=True)
    better = sign * by("raw", {"EPS": 0, "HEPS": 0.01}) * seasons * ones(lead=day)
    quantities = by("quantity", {"control": 1, "mean": 1, "spread": -1})
    found = runs(
        "resample",
        brier=brier,
        measures=skill.rename(system="valued"),
        by_fit=brier.sel(system=["HEPS-bias"]).rename(system="corrected")
        * ones(fit=["scored", "separate"]),
        correlation=better.rename(raw="ensemble") * quantities,
        moments=(1 + better) * ones(moment=["variance", "squared error", "error times bias"]),
        shift=12 * seasons,
        roc_area=0.7 + better.rename(raw="ensemble"),
        perfect_fraction=0.5 + better * day,
        gain_ratio=2.5 * sign * seasons,
        detected=ones(contest=["HEPS and EPS, ring", "HEPS and EPS, sector"], lead=day),
    )
    centres = skill.sel(system=["MCEPS", "MCEPSG"]).sel(season="winter", drop=True)
    guesses = ones(analysis_ratio=[1], analysis_correlation=[0.5])
    return found.assign_attrs(cases=780), runs("resample", measures=centres * guesses)


def real_events_world(sign):
    order = {"raw": 0, "bias-corrected": 0.1, "gaussian-best-guess": 0.2, "gaussian": 0.3}
    skill = sign * by("system", order)
    scores = runs(
        "resample",
        resampled_brier_skill=skill,
        resampled_potential_value=skill * ones(cost_loss=list(COST_LOSS)),
    ).assign_attrs(cases=100)
    return on_public_data.judge_on_public_data(scores.expand_dims(site=["Sylt, 24 h"]), scores)


def low_order_world(sign):
    systems = ones(system=["lorenz63", "moore-spiegel"])
    true = axis("case", range(1, 21)) * systems * ones(lead=[1])
    # One pair is nearly right and misses the fastest cases; the other is twice too fast everywhere.
    perfect, other = (true.where(true < 19, 0.8 * true), 2 * true)[::sign]
    others = dict.fromkeys(["unconstrained", "singular", "nightmare"], other)
    growth = by("scheme", {"perfect": perfect, **others})
    # Every pair does far worse in one of the systems.
    worse = "moore-spiegel" if sign > 0 else "lorenz63"
    growth = growth.where(growth["system"] != worse, 8 * growth)
    error = 1 / axis("size", [1, 2, 4, 8]) + sign * (growth["scheme"] != "perfect") / 100
    windows = ones(model=["perfect", "imperfect"], case=[0, 1])
    return judge_low_order(
        runs(exponent=systems * ones(rank=[1, 2, 3]), least_growth=systems, span=2),
        runs(error=error, one_member_error=true.isel(lead=0), pair_growth=growth, true_growth=true),
        runs(
            steps_within=by("fit", {"shadow": 2, "variational": 1 + sign}) * windows,
            error=by("fit", {"shadow": 2, "variational": 2 + sign}) * windows * ones(step=[0, 2]),
            largest_error=by("fit", {"shadow": 1, "variational": 1 - sign / 2}) * windows,
            noise=1,
        ),
    )


def atmosphere_world(sign):
    cases = ones(case=[0, 1])
    twins = {
        f"{kind}_{name}": value * cases * ones(lead=[6, 48], **{f"{kind}_twin": [0, 1]})
        for kind in ("singular", "bred")
        for name, value in {
            "theta": 0.2 + sign / 10,
            "mispaired": 1.4,
            "correlation": 0.5,
            "magnitude_difference": 0.3,
        }.items()
    }
    world = runs(
        **twins,
        rule_angle=(2 + sign * axis("amplitude", [0.001, 1])) * cases * ones(bred_twin=[0, 1]),
        error=(200 - sign * axis("subspace", [16, 25, 120])) * cases * ones(size=[33, 51]),
    )
    return judge_atmosphere(world.assign_coords(optimisation_time=48))


def series_world(sign, resampler=None):
    starts, cases = ones(start=range(20)), ones(case=range(12))
    times, late = axis("optimisation", [2, 4, 8]), axis("horizon", range(1, 7)) > 4
    linear = by("magnitude", {0.01: 1, 0.1: 0 * times} if sign > 0 else {0.01: 0, 0.1: times > 2})
    world = runs(
        linear=linear * starts * ones(lead=[4, 8]),
        covered=(0.9 - 0.3 * (late == (sign > 0))) * starts,
        ensemble_span=starts / 4,
        one_step_error=0.1,
        tolerance=0.5,
        shadow_steps=(6 + 5 * sign) * cases,
        unadjusted_steps=cases,
        chance_projection=0.5,
        projection=by("scheme", {"singular": 0.85, "lyapunov": 0.85, "bred": 0.85 + sign / 10})
        * cases,
    )
    return judge_series(world.isel(replicate=[0]) if resampler else world, resampler)


WORLDS = {
    "lorenz95": lorenz95_world,
    "stations": stations_world,
    "rank_dressing": rank_dressing_world,
    "resolution": lambda sign: on_stand_in.judge_on_stand_in(*resolution_world(sign)),
    "real_events": real_events_world,
    "low_order": low_order_world,
    "atmosphere": atmosphere_world,
    "series": series_world,
    "laser": lambda sign: series_world(sign, Resampler(3, 0)),
}


@pytest.mark.parametrize(("sign", "verdict"), [(1, "agrees"), (-1, "differs")])
@pytest.mark.parametrize("world", WORLDS)
def test_every_finding_follows_the_effect(world, sign, verdict):
    rows = WORLDS[world](sign).rows
    verdicts = {row["id"]: row["verdict"] for row in rows if row["kind"] == "finding"}
    assert verdicts and verdicts == dict.fromkeys(verdicts, verdict)
    if sign > 0:
        assert [row["id"] for row in rows if row["kind"] == "finding" and row["exceptions"]] == []


@pytest.mark.parametrize("world", WORLDS)
def test_no_finding_escapes_the_count_by_going_against_its_paper(world):
    right, wrong = ({row["id"]: row for row in WORLDS[world](sign).rows} for sign in (1, -1))
    for id, row in right.items():
        assert row["kind"] == wrong[id]["kind"], id
        assert not row["conclusion"] or row["kind"] in ("finding", "untestable"), id
        assert row["kind"] != "untestable" or row["note"], id


def resolution_rows(measures, sweep):
    return {row["id"]: row for row in on_stand_in.judge_on_stand_in(measures, sweep).rows}


def test_a_verdict_that_turns_on_a_guess_is_not_counted():
    measures, usual = resolution_world(1)
    sweep = xr.concat([usual, (usual + 0.5).assign_coords(analysis_ratio=[0.5])], "analysis_ratio")
    rows = resolution_rows(measures, sweep)
    for id in ("heps_beats_mceps", "hepsg_beats_mcepsg", "hepsg_beats_all"):
        assert rows[f"{id}_mean"]["kind"] == "untestable"
        assert (
            "Of 2 guesses at them, 1 agree with the paper and 1 differ"
            in rows[f"{id}_mean"]["note"]
        )
    unmoved = rows["mceps_beats_eps_mean"]
    assert (unmoved["kind"], unmoved["verdict"]) == ("finding", "agrees")


def test_statements_on_bias_are_not_counted_on_a_stand_in_without_one():
    measures, sweep = resolution_world(1)
    shares = by("moment", {"variance": 1, "squared error": 1, "error times bias": 0.01})
    rows = resolution_rows(measures.assign(moments=measures["moments"] * shares), sweep)
    assert {
        id for id, row in rows.items() if row["kind"] == "untestable" and "1.0%" in row["note"]
    } == {
        "hcg_beats_heps_early_mean",
        "heps_bias_correction_helps_mean",
        "bias_correction_grows",
    }
