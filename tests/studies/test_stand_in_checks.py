"""The target `stand_ins`: its fits, its table of flips, and the jobs that it plans."""

from pathlib import Path

import numpy as np
import pytest

from bestmember.claims.estimates import exactly
from bestmember.errors import InputError
from bestmember.pipeline.audit import plan_request
from bestmember.pipeline.request import Request
from bestmember.studies.stand_ins.fits import fit_model_error, fit_spread_fraction, search_grid
from bestmember.studies.stand_ins.tables import compare_fits, find_flips
from bestmember.studies.weather import Weather


def chosen(rows):
    (row,) = (row for row in rows if row["chosen"] == "yes")
    return row


@pytest.mark.parametrize("sign", [1, -1])
def test_bisection_finds_what_trying_every_value_finds(sign):
    rng, grid = np.random.default_rng(0), list(range(40))
    for target in rng.uniform(-5, 25, 50):  # Some targets lie beyond either end.
        curve = rng.random(40).cumsum()
        rows = search_grid(
            "key", grid, lambda i, c=curve: exactly(sign * c[i]), "", sign * target, rising=sign > 0
        )
        assert chosen(rows)["value"] == np.abs(curve - target).argmin()
        assert len(rows) <= 7


def test_the_fit_of_the_model_error_measures_the_controls_gain_in_hours():
    summer = {"forcing": 12, "truth_points": 120, "analysis_error": 1.0, "seed": 0}
    sizes = {"cases": 60, "resamples": 2, "block_days": 10}
    row = chosen(fit_model_error(eps_points=60, heps_points=90, **sizes, **summer))
    weather = Weather("summer fit", 61, model_error=row["value"], **summer)

    def misses(points):
        archive = weather.forecast_ensemble(points, 1).transpose("location", "init", ...)
        guess, observed = archive["best_guess"].data, archive["observed"].data
        mean, deviation = observed[..., 0].mean(), observed[..., 0].std()
        warm, cold = mean + deviation, mean - deviation
        return 1 * ((guess > warm) != (observed > warm)) + ((guess < cold) != (observed < cold))

    coarse, fine = misses(60), misses(90)
    day_5, day_later = coarse[:, :-1, 4].mean(), coarse[:, 1:, 3].mean()
    hours = 24 * (day_5 - fine[:, :-1, 4].mean()) / (day_5 - day_later)
    assert row["measured"] == pytest.approx(hours, rel=1e-4)


def test_noisier_stations_are_fitted_a_larger_spread():
    ring = {"truth_points": 60, "best_guess_points": 60, "ensemble_points": 60, "forcing": 15}
    sizes = {"replicates": 1, "members": 7, "training": ["2000-01-01", "2000-02-01"]}
    fixed = {"analysis_error": 0.3, "biases": [0, 0], "search": {}, "seed": 0, **ring, **sizes}
    quiet, noisy = (chosen(fit_spread_fraction(noises=[n, n], **fixed)) for n in (0.1, 2.5))
    assert quiet["value"] < noisy["value"]


def test_a_fit_that_misses_the_configs_value_says_so():
    trials = [
        row
        for key, target in (("a", 0.21), ("b", 0.29))
        for row in search_grid(key, [0.1, 0.2, 0.3], exactly, "", target, rising=True)
    ]
    rows = compare_fits(trials, {"a": 0.2, "b": 0.2})
    assert [(row["fitted"], row["recovered"]) for row in rows] == [(0.2, "yes"), (0.3, "no")]


def test_any_other_verdict_in_a_rerun_of_the_same_study_is_a_flip():
    def table(data="simulated stand-in", **verdicts):
        return [
            {"id": id, "paper": "P", "data": data, "verdict": verdict, "rule": "A rule."}
            for id, verdict in verdicts.items()
        ]

    scenarios = [["", "one", {}], ["", "two", {}], ["", "one", {"k": 0.7}], ["", "one", {"k": 1.0}]]
    tables = [
        table(steady="differs", worse="agrees", better="unclear", lost="agrees"),
        table(not_rerun="agrees"),
        table(steady="differs", worse="differs", better="unclear", lost="agrees"),
        table(steady="differs", worse="unclear", better="agrees"),
    ]
    rows = find_flips(scenarios, tables)
    assert {row["finding"]: (row["holds_throughout"], row["flips_at"]) for row in rows} == {
        "steady": ("yes", ""),
        "worse": ("no", "k 0.7: differs; k 1: unclear"),
        "better": ("no", "k 1: agrees"),
        "lost": ("no", "k 1: not testable"),
    }


def test_a_rerun_makes_only_what_its_setting_reaches(tmp_path):
    lists = "spread_fraction: [0.45, 1], model_error: [], readings_interval: [], imperfect_r: []"
    request = Request(targets=["stand_ins"], assignments=[f"stand_ins={{{lists}}}"])
    jobs = {name: job for job in plan_request(tmp_path, request).asked for name in job.outputs}
    reruns = {Path(name).parts[1] for name in jobs if name.startswith("stand_ins/spread")}
    assert reruns == {"spread_fraction-1.0"}
    own = "stand_ins/spread_fraction-1.0/"
    for name in ("resolution/data/winter.nc", "stations/data/training.nc"):
        fractions = [jobs[file].parameters["spread_fraction"] for file in (name, own + name)]
        assert fractions == [0.45, 1]
    # The multi-centre ensemble has no perturbations, so its job is shared.
    assert "resolution/data/centres.nc" in jobs[own + "resolution/claims.csv"].inputs


def test_a_value_that_its_study_refuses_is_named():
    with pytest.raises(InputError, match=r"stand_ins.model_error: .*1.5"):
        Request(assignments=["stand_ins.model_error=[0.4, 9]"]).config()
