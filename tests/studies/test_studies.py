import numpy as np
import pytest
import xarray as xr

from bestmember.dynamics.lorenz95 import Lorenz95
from bestmember.perturbations.ensembles import SCHEMES
from bestmember.studies.lorenz95.experiment.forecasts import make_forecast_models
from bestmember.studies.lorenz95.experiment.truth import simulate_truth
from bestmember.studies.perturbations.experiment.assimilation import compare_assimilation
from bestmember.studies.perturbations.experiment.attractors import estimate_spectra
from bestmember.studies.rank_dressing.experiment import run_experiment
from bestmember.studies.resolution.experiment.seasons import verify_season
from bestmember.studies.stations.experiment.simulation import simulate_stations
from bestmember.studies.weather import Centre, Weather
from bestmember.twin.forecasts import Constraint, forecast_archive
from bestmember.twin.truth import Schedule

SCHEDULE = Schedule(0.1, 1.0, 1.0, 200, 10)


@pytest.fixture(scope="module")
def lorenz95():
    truth = simulate_truth(Lorenz95(), SCHEDULE, spin_up=10, replicates=1, seed=0)
    fixed = {"observation_noise": 0.2, "variables": 8, "seed": 0}
    return lambda **more: forecast_archive(
        truth,
        make_forecast_models({}, 1, None),
        SCHEDULE,
        "training",
        name="Lorenz-95",
        **fixed,
        **more,
    )


def test_lorenz95_ensembles_are_nested_and_as_wide_as_the_analysis_error(lorenz95):
    large = lorenz95(members=8)
    xr.testing.assert_equal(lorenz95(members=2), large.isel(member=slice(2)))
    start = large.isel(lead=0)
    for other in ("observed", "forecast"):
        assert float((start[other] - start["best_guess"]).std()) == pytest.approx(0.2, rel=0.05)


@pytest.mark.parametrize("scheme", SCHEMES[1:])
def test_a_constrained_ensemble_lies_in_its_subspace(scheme, lorenz95):
    start = lorenz95(members=8, constraint=Constraint(scheme, 3, 0.4, 1.0)).isel(
        lead=0, replicate=0
    )
    offsets = (start["forecast"] - start["best_guess"]).transpose("init", "member", "variable")
    assert set(np.linalg.matrix_rank(offsets.data, tol=1e-4)) == {3}


def test_stations_read_the_truth_with_their_own_bias_and_noise():
    ring = {"truth_points": 60, "best_guess_points": 60, "ensemble_points": 60, "forcing": 15}
    dates = {"first_start": "2000-01-01", "last_start": "2000-12-31", "replicates": 1}
    quirks = {"biases": [2, -1], "noises": [0.5, 0]}
    archive = simulate_stations(**ring, **dates, **quirks, members=3, analysis_error=1e-9, seed=0)
    error = (archive["observed"] - archive["best_guess"]).isel(replicate=0, lead=3)
    assert error.mean("init").data == pytest.approx([2, -1], abs=0.08)
    assert error.std("init").data == pytest.approx([0.5, 0], abs=0.05)
    observed = archive["observed"].data
    np.testing.assert_array_equal(observed[..., 1:, :-2], observed[..., :-1, 2:])


def test_drawn_and_exact_moments_agree():
    sizes = {"training_cases": 3000, "test_cases": 3000, "replicates": 1, "draws": 150}
    found = run_experiment(
        "under",
        {"mean": 0.3, "half_width": 0.2},
        ensemble_sizes=[8],
        rank_weights="beta",
        seed=0,
        **sizes,
    ).squeeze()
    np.testing.assert_allclose(found["drawn_variance_ratio"], found["variance_ratio"], atol=0.01)
    np.testing.assert_allclose(found["drawn_excess_kurtosis"], found["excess_kurtosis"], atol=0.2)


def test_resolution_scores_are_the_plain_brier_score_and_fit_apart():
    def archives(name):
        runs = [Weather(period, 41, 15, 120, 1.0, 0) for period in ("training", "test")]
        if name == "MCEPS":
            return [
                w.forecast_multi_centre([Centre(60, 0, 0), Centre(90, 1, 1)], 0.5) for w in runs
            ]
        return [w.forecast_ensemble({"EPS": 30, "HEPS": 60}[name], 5) for w in runs]

    found = verify_season(archives, fit_on="separate", sector=4, block_days=10)
    training, test = archives("HEPS")
    past = training["observed"].isel(lead=0)
    warm = float(past.mean() + past.std())
    bias = (training["forecast"].mean("member") - training["observed"]).mean("init")
    for system, members in (("HEPS", test["forecast"]), ("HEPS-bias", test["forecast"] - bias)):
        brier = (((members > warm).mean("member") - (test["observed"] > warm)) ** 2).mean(
            "location"
        )
        ours = found["brier"].sel(system=system, region="ring", event="warm")
        np.testing.assert_allclose(ours, brier[:-1], atol=1e-6)


def test_lyapunov_spectra():
    exponents = estimate_spectra(0, 1, trajectories=16, duration=150)["exponent"].data[:, 0]
    assert exponents[0] == pytest.approx([0.906, 0, -14.57], abs=0.03)
    assert exponents.sum(1) == pytest.approx([-41 / 3, -1], abs=0.01)
    assert exponents[1, 0] == pytest.approx(0.18, abs=0.03)


def test_a_perfect_model_shadows_the_whole_window_and_an_imperfect_one_does_not():
    fits = compare_assimilation(0, 1, cases=3, steps=25, noise=1, tolerance=1.1, imperfect_r=30)
    perfect, imperfect = fits["steps_within"].sel(fit="shadow").data
    assert (perfect == 25).all() and (imperfect < 25).all()
