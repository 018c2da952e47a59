"""The twin experiment's archives, and what it says of a system that is wrong."""

from types import SimpleNamespace

import numpy as np
import pytest
import xarray as xr
from scipy.integrate import solve_ivp

from bestmember import InputError, InputWarning
from bestmember.dynamics.lorenz95 import Lorenz95, Lorenz95Model
from bestmember.extend import ODE, simulate_archives
from bestmember.studies.lorenz95.experiment.forecasts import forecast_period
from bestmember.studies.lorenz95.experiment.truth import simulate_truth
from bestmember.twin.truth import Schedule

TIMES = {"sampling_interval": 0.5, "longest_lead": 2.0, "spin_up": 0.5}
SMALL = {
    "observation_noise": 0.1,
    "members": 4,
    "training_forecasts": 30,
    "validation_forecasts": 20,
}


def rotate(speed=1.0):
    return ODE(lambda x: speed * np.stack([-x[..., 1], x[..., 0]], -1), 2, 0.05)


def simulate(truth=None, model=None, **changes):
    return simulate_archives(truth or rotate(), model or rotate(), **TIMES | SMALL | changes)


def test_an_ode_agrees_with_scipy():
    def pendulum(x):
        return np.stack([x[..., 1], -np.sin(x[..., 0]) - 0.1 * x[..., 1]], -1)

    exact = solve_ivp(
        lambda _, x: pendulum(x), (0, 3), [2, 0], t_eval=range(4), rtol=1e-11, atol=1e-11
    )
    np.testing.assert_allclose(ODE(pendulum, 2, 0.01).run([2, 0], 1, 3), exact.y.T, atol=1e-8)


@pytest.mark.parametrize(("scored", "wave"), [(1, np.cos), (2, np.sin)])
def test_the_truth_and_the_model_follow_their_own_equations(scored, wave):
    training, validation = simulate(
        model=rotate(1.1),
        observation_noise=0,
        scored_variable=scored,
        initial_state=lambda _: [1, 0],
    )
    assert validation["init"].min() > training["init"].max() + 2
    for archive in (training, validation):
        start, lead = archive["init"] + TIMES["spin_up"], archive["lead"]
        np.testing.assert_allclose(archive["observed"], wave(start + lead), atol=1e-4)
        np.testing.assert_allclose(archive["best_guess"], wave(start + 1.1 * lead), atol=1e-4)


def test_project_gives_the_model_its_variables():
    still = ODE(np.zeros_like, 1, 0.5)
    radius = {
        "project": lambda x: np.hypot(x[..., :1], x[..., 1:]),
        "initial_state": lambda _: [3, 4],
    }
    archive, _ = simulate(model=still, **radius)
    np.testing.assert_allclose(archive["observed"], 5, atol=1e-4)


def test_the_lorenz95_study_is_one_case():
    schedule = {"sampling_interval": 0.1, "longest_lead": 2.0, "start_spacing": 0.3}
    schedule |= {"training_forecasts": 12, "validation_forecasts": 10}
    start = {"spin_up": 5.0, "replicates": 2, "seed": 3}
    ensemble = {"members": 3, "observation_noise": 0.2}
    general = simulate_archives(Lorenz95(), Lorenz95Model(), **schedule, **start, **ensemble)
    truth = simulate_truth(Lorenz95(), Schedule(**schedule), **start)
    for period, archive in zip(("training", "validation"), general, strict=True):
        own = forecast_period(truth, None, period, model={}, schedule=schedule, seed=3, **ensemble)
        xr.testing.assert_equal(archive, own)


def test_starts_that_escape_are_drawn_again_and_ensembles_stay_nested():
    # The truth rests at 0. The model rests too, except above 0.2, from where it runs off.
    rest = ODE(np.zeros_like, 1, 0.5)
    cliff = ODE(lambda x: np.where(x > 0.2, 1e3 * x, 0), 1, 0.5)
    settings = {"initial_state": lambda _: [0], "training_forecasts": 2000}
    with pytest.warns(InputWarning, match="drawn again"):
        large, small = (simulate(rest, cliff, members=n, **settings)[0] for n in (9, 2))
    assert 0.19 < large["forecast"].max() <= 0.2
    assert 0.18 < large["best_guess"].max() <= 0.2
    # The analysis is 2 standard deviations from the edge, and each member 1.41.
    assert large.attrs["redrawn_share"] == pytest.approx(0.1 * 0.0228 + 0.9 * 0.0786, abs=0.01)
    xr.testing.assert_equal(small, large.isel(member=slice(2)))
    assert "redrawn_share" not in simulate(rest, rest)[0].attrs


def custom(run):
    return SimpleNamespace(dimension=2, run=run)


def double_in_place(x):
    x *= 2
    return x


@pytest.mark.parametrize(
    ("system", "message"),
    [
        (ODE(lambda x: 50 * x, 2, 0.05), "blew up.*`step`"),
        (ODE(lambda x: x[..., :1], 2, 0.5), r"returned the shape \(3, 1\).*`dimension`"),
        (ODE(lambda x: np.array([x[..., 1], x[..., 0]]), 2, 0.5), r"shape \(2, 3\).*axis=-1"),
        (ODE(lambda x: [x[..., 1], x[..., 0]], 2, 0.5), "returned a `list`"),
        (ODE(lambda x: np.roll(x, 1), 2, 0.5), "mixes up the states"),
        (ODE(double_in_place, 2, 0.5), "changed the states"),
        (ODE(np.negative, 2, 0.3), "`step` that divides `sampling_interval`"),
        (ODE(lambda x, rng=np.random.default_rng(0): rng.normal(size=x.shape), 2, 0.5), "determ"),  # noqa: B008
        (custom(lambda x, _, n: np.stack([x] * n, 1)), r"shape \(3, 1, 2\)"),
        (custom(lambda x, _, n: np.stack([x + 1] * (n + 1), 1)), "must begin with its start"),
        (np.negative, "is not a system"),
    ],
)
@pytest.mark.parametrize("role", ["truth", "model"])
def test_a_wrong_system_is_named_with_its_fault(system, message, role):
    with pytest.raises(InputError, match=f"^The {role}.*{message}"):
        simulate(**{role: system})


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"longest_lead": 1.2}, "`longest_lead` .* multiple of `sampling_interval`"),
        ({"sampling_interval": 0}, "`sampling_interval` must be a number above 0"),
        ({"members": 2.5}, "`members` must be a whole number"),
        ({"observation_noise": -1}, "`observation_noise`"),
        ({"scored_variable": 3}, "has 2 variables, but `scored_variable` is 3"),
        ({"model": ODE(np.negative, 3, 0.5)}, "has 3 variables, and the truth only 2"),
        ({"initial_state": lambda _: [1, 2, 3]}, "`initial_state` must return 2 numbers"),
        ({"project": lambda x: x[0]}, "`project` returned the shape"),
    ],
)
def test_a_wrong_setting_is_named(changes, message):
    with pytest.raises(InputError, match=message):
        simulate(**changes)
