"""Transforms, tails, extrapolation, bounds and the sharing between leads, on known laws."""

import warnings

import numpy as np
import pytest
from scipy import stats

import bestmember as bm
from bestmember.chain.fit import fit_quietly
from bestmember.dressing.options import Options
from bestmember.dressing.transforms import Transform


def label(members, observed=None, **attrs):
    init, lead = 100 * np.arange(len(members)), 1 + np.arange(members.shape[2])
    archive = bm.make_archive(members, observed, init=init, lead=lead)
    archive["forecast"].attrs |= attrs
    return archive


def ensembles(*means):
    return label(np.multiply.outer(means, [0.9, 0.95, 1, 1.05, 1.1])[..., None])


def crps(archive, model):
    return float(bm.score(archive, model, size="exact", scores=["crps"])["crps"].mean())


@pytest.fixture(scope="module")
def river():
    """Flows whose errors are log-normal, with a standard deviation of 0.25."""
    rng = np.random.default_rng(0)
    flow = rng.lognormal(3.5, 0.8, (600, 1))
    members = flow[:, None] * rng.lognormal(0, 0.08, (600, 5, 1))
    return label(members, flow * rng.lognormal(0, 0.25, flow.shape))


@pytest.fixture(scope="module")
def river_model(river):
    return fit_quietly(river, "calibrated", lower_bound=0)


@pytest.mark.parametrize("power", [1, 0.5, 0.25, 0])
def test_a_transform_has_its_inverse_and_its_slope(power):
    transform, values = Transform(power, -2.0, 0.1), np.array([-1.5, 0.0, 300.0])
    assert transform.invert(transform.apply(values)) == pytest.approx(values)
    rise = transform.apply(values + 1e-6) - transform.apply(values - 1e-6)
    assert transform.slope(values) == pytest.approx(rise / 2e-6, rel=1e-5)


def test_a_flood_beyond_the_record_gets_sober_quantiles_and_a_warning(river, river_model):
    flood, levels = 4 * float(river["observed"].max()), [0.01, 0.1, 0.5, 0.9, 0.99]
    with pytest.warns(bm.InputWarning, match="well above all training values"):
        found = bm.quantiles(ensembles(flood), river_model, levels).data.ravel()
    assert found == pytest.approx(stats.lognorm(0.25, scale=flood).ppf(levels), rel=0.15)
    with warnings.catch_warnings(action="error"):
        bm.quantiles(ensembles(30.0, float(river["observed"].max())), river_model)


def test_every_method_warns_beyond_its_training(river):
    with pytest.warns(bm.InputWarning, match="extrapolating"):
        bm.quantiles(ensembles(1500.0), fit_quietly(river, "emos"))


@pytest.mark.filterwarnings("ignore::bestmember.InputWarning")
def test_the_forecast_widens_where_the_regression_and_the_ensemble_part():
    rng = np.random.default_rng(0)
    signal = rng.uniform(-1, 1, (2000, 1))
    members = signal[:, None] + np.array([-0.1, 0.1])[:, None]
    model = fit_quietly(label(members, signal / 2 + rng.logistic(0, 0.05, (2000, 1))), "calibrated")
    today = label(np.array([[0.9, 1.1], [4.9, 5.1]])[..., None])
    low, median, high = bm.quantiles(today, model).data[:, 0].T
    assert median == pytest.approx([0.5, 0.5 + 4 * 0.75], abs=0.05)
    assert (high - low)[1] > 5 * (high - low)[0]


@pytest.mark.filterwarnings("ignore::bestmember.InputWarning")
def test_nothing_possible_has_no_probability(river_model):
    today = ensembles(30.0)
    above = bm.exceedance(today, river_model, [100, 300, 1000, 1e6]).data.ravel()
    assert (np.diff(above) < 0).all() and above[-1] > 0
    below = bm.exceedance(today, river_model, [0, 0.5], below=True).data.ravel()
    assert below[0] == 0 < below[1]
    levels = np.array([1e-5, 0.9999, 0.999999])
    far = bm.quantiles(today, river_model, levels).data.ravel()
    found = bm.exceedance(today, river_model, far).data.ravel()
    assert found == pytest.approx(1 - levels, rel=1e-4)


def test_skewed_data_are_transformed_even_if_too_few_to_cross_validate(river):
    few = river.isel(init=np.argsort(river["observed"].data.ravel())[::-43])
    assert fit_quietly(few, "auto", lower_bound=0).attrs["transform"] == "fourth roots"


def test_auto_keeps_a_raw_ensemble_that_no_method_can_match():
    rng = np.random.default_rng(0)
    # The members know of a second outcome and of its side, which no regression can express.
    gap, level = rng.choice([-5.0, 0.0, 5.0], (9, 60, 1)), rng.normal(size=(9, 60, 1))
    members = (level + gap * np.tile([0, 0, 0, 1], 5))[..., None]
    observed = level + gap * (rng.random(gap.shape) < 0.25)
    archive = bm.make_archive(
        members, observed, init=100 * np.arange(60), lead=[1], location=range(9)
    )
    assert fit_quietly(archive, "auto").attrs["method"] == "raw"


def test_leads_share_coefficients_when_starts_are_few():
    def simulate(starts, seed):
        rng = np.random.default_rng(seed)
        signal, size = rng.normal(0, 2, (starts, 24)), np.linspace(1, 2, 24)
        members = signal[:, None] + size * rng.normal(0, 0.5, (starts, 8, 24))
        return label(members, 1 + 0.8 * signal + size * rng.normal(size=signal.shape))

    past, later = simulate(24, 0), simulate(300, 1)
    model = fit_quietly(past, "auto")
    assert "kept      other leads" in model.attrs["terms"]
    assert crps(later, model) < 0.97 * crps(later, fit_quietly(past, "emos"))


@pytest.mark.filterwarnings("ignore::bestmember.InputWarning")
def test_the_width_follows_a_lasting_change_in_the_errors():
    rng = np.random.default_rng(0)
    errors = 2 * np.sin(np.arange(1500) / 10) + rng.normal(size=1500)
    errors[500:] *= 0.5
    archive = label(np.zeros((1500, 2, 1)), errors[:, None])
    model = fit_quietly(archive.isel(init=slice(500)), "calibrated")
    low, high = bm.quantiles(archive, model, [0.1, 0.9]).data[700:, 0].T
    assert np.mean((low < errors[700:]) & (errors[700:] < high)) == pytest.approx(0.8, abs=0.07)


@pytest.mark.parametrize(
    ("attrs", "shift", "given", "bounds"),
    [
        ({"quantity": "rh", "units": "%"}, 0, {}, (0, 100)),
        ({"quantity": "tp"}, 0, {}, (0, np.inf)),
        ({"quantity": "tp"}, -50, {}, (-np.inf, np.inf)),
        ({"quantity": "t2m"}, 0, {}, (-np.inf, np.inf)),
        ({"quantity": "rh"}, 0, {"lower_bound": 5, "upper_bound": np.inf}, (5, np.inf)),
    ],
)
def test_a_named_quantity_brings_its_bounds(attrs, shift, given, bounds):
    values = np.random.default_rng(0).uniform(0, 100, (60, 4, 1)) + shift
    model = fit_quietly(label(values[:, 1:], values[:, 0], **attrs), "emos", **given)
    assert Options.from_json(model.attrs["options"]).bounds == bounds
    assert "--lower-bound" not in model.attrs["remarks"]


def test_bounds_that_are_only_suspected_give_a_warning():
    rng = np.random.default_rng(0)
    values = np.clip(rng.uniform(0, 100, (90, 1, 1)) + rng.normal(0, 5, (90, 4, 1)), 0, 100)
    remarks = fit_quietly(label(values[:, 1:], values[:, 0]), "emos").attrs["remarks"]
    assert "--lower-bound 0" in remarks and "--upper-bound 100" in remarks
    kelvin = values + 250
    assert not fit_quietly(label(kelvin[:, 1:], kelvin[:, 0]), "emos").attrs["remarks"]
