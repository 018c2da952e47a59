"""The controls, and what makes a stand-in's models and ensembles imperfect."""

import numpy as np
import pytest
import xarray as xr

from bestmember.archive.layout import make_archive
from bestmember.chain.fit import fit_quietly
from bestmember.chain.score import score
from bestmember.dynamics.model2 import ModelII
from bestmember.errors import InputError
from bestmember.studies.lorenz95.experiment.short_samples import (
    fit_short_samples,
    share_as_far,
)
from bestmember.studies.perturbations.experiment.learned_model import (
    SeriesExperiment,
    simulate_series,
)
from bestmember.studies.perturbations.experiment.station_twins import measure_station_twins
from bestmember.studies.sensitivity.single_runs import tabulate_single_runs
from bestmember.studies.weather import Weather
from bestmember.twin.controls.experiment import SCORES, gain_over, score_controls
from bestmember.verification.bootstrap import Resampler, bootstrap

DAYS = np.datetime64("2020-01-01", "ns") + np.arange(1600) * np.timedelta64(1, "D")


@pytest.mark.parametrize(("widths", "low", "high"), [([2.0], -np.inf, 0), ([0.3, 3.0], 0.3, 0.9)])
def test_only_a_spread_that_varies_beats_the_dressed_mean(widths, low, high):
    rng, shape = np.random.default_rng(0), (len(DAYS), 1, 1)
    draws = rng.choice(widths, shape) * rng.standard_normal((len(DAYS), 34, 1))
    draws += rng.normal(0, 5, shape)
    archive = make_archive(draws[:, 2:], draws[:, 0], draws[:, 1], init=DAYS, lead=[24])
    training, test = archive.isel(init=slice(800)), archive.isel(init=slice(801, None))
    dressing = {"size": "exact", "bin_width": 1.0, "seed": 0}
    single, hybrid = (
        score(test, fit_quietly(training, name), scores=SCORES, **dressing)
        for name in ("best-guess", "best-member")
    )
    controls = score_controls(training, test, fitting={}, floor=None, **dressing)
    systems = {**controls, "best-guess": single, "best-member": hybrid}
    found = bootstrap(systems, resamples=5, block=1, seed=0).sel(score="ignorance")
    assert low < gain_over(found, "ensemble-mean").isel(resample=0).item() < high
    # The mean's error has half the variance of one member's, which is worth up to half a bit.
    assert 0.3 < gain_over(found, "best-guess", "ensemble-mean").isel(resample=0).item() < 0.6
    assert (gain_over(found, "climatology") > 1).all()


def test_the_kernel_applies_each_points_own_forcing():
    rng, step = np.random.default_rng(0), 1e-6
    state, errors = rng.normal(3, 4, 60), rng.standard_normal(60)
    right, wrong = ModelII(60, step=step), ModelII(60, step=step, forcing_errors=tuple(errors))
    drift = (wrong.run(state, step, 1) - right.run(state, step, 1))[1] / step
    assert drift == pytest.approx(errors, abs=1e-3)
    assert wrong.tendency(state) - right.tendency(state) == pytest.approx(errors)
    with pytest.raises(InputError, match="each of the 60 points"):
        ModelII(60, forcing_errors=(1.0,))


def test_a_models_error_goes_as_its_grid_length_and_is_the_same_in_every_run():
    first, second = (Weather(name, 2, 15, 60, 1.0, 0, model_error=0.6) for name in "ab")
    sizes = [np.std(first.build_model(points).forcing_errors) for points in (90, 180)]
    assert sizes == pytest.approx([1.2, 0.6])
    assert first.build_model(90) == second.build_model(90) != first.build_model(90, centre=1)


def test_the_spread_fraction_scales_the_perturbations_alone():
    whole, half = (
        Weather("a", 4, 15, 60, 0.01, 0, spread_fraction=share)
        .forecast_ensemble(60, 5)
        .isel(lead=0)
        for share in (1, 0.5)
    )
    xr.testing.assert_equal(whole["best_guess"], half["best_guess"])
    ratio = half["forecast"].std("member") / whole["forecast"].std("member")
    assert float(ratio.median()) == pytest.approx(0.5, abs=0.01)


def test_mispaired_members_lose_the_symmetry_of_twins():
    plus = np.random.default_rng(0).standard_normal((400, 4, 1))
    twins = np.stack([plus, -plus], 2).reshape(400, 8, 1)
    forecast = np.concatenate([0 * plus[:, :1], twins], 1)[None]
    archive = make_archive(forecast, forecast[:, :, 0], init=DAYS[:400], lead=[24], location=["A"])
    found = measure_station_twins([archive], Resampler(2, 0)).isel(resample=0, site=0)
    assert found["pooled"] == 0
    assert found["mispaired"].item() == pytest.approx(2**0.5, abs=0.05)


def test_ensembles_of_a_learned_model_cover_less_of_noisier_readings():
    def coverage(noise):
        series = simulate_series(0, 1, length=1200, interval=0.1, noise=noise)
        return float(SeriesExperiment(0, 800, 3, 100, 0.5, 2, 24).run(series)["covered"].mean())

    assert coverage(0.0) > 0.9 and coverage(2.0) < 0.5


def test_the_chance_of_a_fit_as_far_off_heeds_the_clouds_shape():
    cloud = np.random.default_rng(0).normal(0, [1, 10], (20_000, 2))
    chances = [share_as_far(cloud, point) for point in ((2, 0), (0, 20), (0, 2))]
    assert chances == pytest.approx(np.exp([-2, -2, -0.02]), abs=0.01)


def test_longer_samples_scatter_less_and_tell_the_rings_apart():
    system = {"forcing": 8.0, "b": 10.0, "c": 10.0, "step": 0.005}
    fits = fit_short_samples(
        samples=64, alpha=-0.137, beta=-0.03, interval=0.1, spin_up=10, seed=0, **system
    )
    assert (fits["alpha"].std("sample").diff("points") < 0).all()
    one, separate = fits["chance"].sel(points=500).to_numpy()
    assert one > 0.3 and separate == 0


def test_single_runs_are_independent_and_counted():
    schedule = {"sampling_interval": 0.1, "longest_lead": 2.0, "start_spacing": 0.1}
    rows = tabulate_single_runs(
        runs=2,
        system={"forcing": 8.0, "b": 10.0, "c": 10.0, "step": 0.005},
        model={"forcing": 8.0, "alpha": -0.1543, "beta": -0.1039, "step": 0.01},
        schedule={**schedule, "training_forecasts": 40, "validation_forecasts": 40},
        ensemble={"members": 8, "observation_noise": 0.2},
        search={},
        dressing={"size": 64, "bin_width": 2.0},
        spin_up=10,
        seed=0,
    )
    for row, rings in zip(rows, ("one", "separate"), strict=True):
        gains = np.array([row["greatest"], 2 * row["mean"] - row["greatest"]])
        assert row["fast_rings"] == rings and gains[0] > gains[1]
        assert row["runs_reaching_published"] == (gains >= 0.55).sum()
