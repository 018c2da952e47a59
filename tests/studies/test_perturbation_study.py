"""The experiments and the claims of Smith and Gilmour's study, where the answer is known."""

import numpy as np
import pytest
import xarray as xr

from bestmember.studies.perturbations.claims.annulus import judge_series
from bestmember.studies.perturbations.experiment import attractors, readings_fit
from bestmember.studies.perturbations.experiment.assimilation import compare_assimilation
from bestmember.studies.perturbations.experiment.learned_model import (
    SeriesExperiment,
    simulate_series,
)
from bestmember.verification.bootstrap import Resampler


class Stretching:
    """The first variable is a clock t, and the others grow at the rates 0.5 + 2 cos t and -5."""

    dimension = 3

    def run(self, states, interval, samples):
        clock, first, second = np.moveaxis(states[..., None, :], -1, 0)
        time = interval * np.arange(samples + 1)
        stretch = np.exp(0.5 * time + 2 * (np.sin(clock + time) - np.sin(clock)))
        return np.stack([clock + time, first * stretch, second * np.exp(-5 * time)], axis=-1)


def test_the_least_growth_of_the_lyapunov_vector_is_that_of_its_worst_span():
    trajectory = Stretching().run(np.zeros(3), 0.25, 400)
    # Over 2 time units from t, the logarithm grows by 1 + 4 sin(1) cos(t + 1).
    expected = (1 - 4 * np.sin(1)) / np.log(2)
    found = attractors._find_least_growth(Stretching(), trajectory)
    assert found == pytest.approx(expected, abs=0.01)
    assert np.isnan(attractors._find_least_growth(Stretching(), trajectory[:84]))


def test_the_largest_error_of_a_fit_lies_between_one_and_root_three_times_its_worst_rms():
    fits = compare_assimilation(0, 1, cases=2, steps=8, noise=1, tolerance=1.2, imperfect_r=30)
    ratio = fits["largest_error"] / fits["error"].max("step")
    assert ((ratio > 1) & (ratio < 3**0.5)).all()


@pytest.mark.parametrize(("span", "interval"), [(0, 0.05), (1, 0.2)])
def test_the_fit_follows_its_target_and_never_sees_scored_readings(monkeypatch, span, interval):
    fitted_to = []

    def record(*arguments, **keywords):
        fitted_to.append(simulate_series(*arguments, **keywords))
        return fitted_to[-1]

    monkeypatch.setattr(readings_fit, "simulate_series", record)
    monkeypatch.setattr(readings_fit, "_INTERVALS", [0.05, 0.2])
    monkeypatch.setattr(readings_fit, "PUBLISHED_SPAN", span)
    monkeypatch.setattr(readings_fit, "_DELAYS", [1, 3])
    readings = {"length": 700, "interval": 0.2, "noise": 0.25}
    fit = readings_fit.ReadingsFit(
        0, 2, **readings, training=500, delays=3, centres=40, tolerance=0.5
    )
    chosen = {row["key"]: row["value"] for row in fit.run() if row["chosen"] == "yes"}
    # Ensembles spread less in shorter steps, and one delay cannot tell a rise from a fall.
    assert chosen == {
        "perturbations.readings.interval": interval,
        "perturbations.series.delays": 3,
        "perturbations.series.centres": 80,
    }
    assert not np.isin(simulate_series(0, 2, **readings), fitted_to).any()


@pytest.fixture(scope="module")
def series():
    readings = simulate_series(0, 1, length=700, interval=0.2, noise=0.25)
    return SeriesExperiment(0, 500, 3, 40, 0.5, 2, 24).run(readings)


@pytest.mark.parametrize(("repeats", "kind"), [(3, "untestable"), (4, "finding")])
def test_bred_wins_are_counted_among_large_projections_if_there_are_ten(series, repeats, kind):
    # Singular, Lyapunov and bred: one win, two losses, and a win that is too small to count.
    cases = [[0.1, 0.2, 0.9], [0.9, 0.1, 0.5], [0.1, 0.95, 0.9], [0.1, 0.1, 0.7]] * repeats
    projection = xr.DataArray([cases], dims=("replicate", "case", "scheme"))
    results = series.isel(case=[0] * len(cases)).assign(projection=projection)
    rows = {row["id"]: row for row in judge_series(results, Resampler(20, 0)).rows}
    row = rows["laser_bred_wins_most_cases"]
    assert (row["kind"], row["sample_size"], row["published"]) == (
        kind,
        3 * repeats,
        "consistently",
    )
    assert row["reproduced"] == pytest.approx(1 / 3, abs=1e-6)
