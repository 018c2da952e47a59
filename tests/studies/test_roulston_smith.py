"""What the Lorenz-95 and station studies add to the chain, against values worked out by hand."""

import numpy as np
import pytest
import xarray as xr

from bestmember.archive.layout import make_archive
from bestmember.chain.dress import dress, dress_into_bins
from bestmember.chain.fit import fit_quietly
from bestmember.chain.score import score_bins
from bestmember.dynamics.lorenz95 import Lorenz95
from bestmember.studies.lorenz95.experiment.forecasts import make_forecast_models
from bestmember.studies.lorenz95.experiment.truth import simulate_truth
from bestmember.studies.sensitivity.tables import tabulate_published_gain
from bestmember.studies.stations.experiment.cases import count_escapes
from bestmember.twin import figures
from bestmember.twin.comparisons import (
    measure_sizes,
    score_perturbed_best_guess,
)
from bestmember.twin.forecasts import forecast_archive
from bestmember.twin.truth import Schedule

DRESSING = {"bin_width": 2.0, "size": 64, "seed": 0}


@pytest.fixture(scope="module")
def archives():
    """The training and validation forecasts, under each reading of the best guess."""
    schedule = Schedule(0.1, 2.0, 0.3, 300, 40)
    truth = simulate_truth(Lorenz95(), schedule, spin_up=5, replicates=2, seed=0)
    ensemble = {"members": 3, "observation_noise": 0.2, "seed": 0, "name": "Lorenz-95"}
    return {
        reading: [
            forecast_archive(
                truth,
                make_forecast_models({}, 2, None),
                schedule,
                period,
                best_guess=reading,
                **ensemble,
            )
            for period in ("training", "validation")
        ]
        for reading in ("analysis", "perturbed")
    }


def test_the_reading_changes_only_the_best_guess_and_its_initial_error(archives):
    usual, other = (archives[reading][0] for reading in ("analysis", "perturbed"))
    xr.testing.assert_identical(usual.drop_vars("best_guess"), other.drop_vars("best_guess"))
    errors = [float((a["best_guess"] - a["observed"]).isel(lead=0).std()) for a in (usual, other)]
    assert errors == pytest.approx([0.2, 0.2 * 2**0.5], rel=0.08)


@pytest.mark.parametrize("floor", [None, 0.2])
def test_the_default_runs_other_reading_is_what_the_setting_gives(archives, floor):
    beside = score_perturbed_best_guess(*archives["analysis"], floor=floor, **DRESSING)
    training, validation = archives["perturbed"]
    dressed = dress_into_bins(validation, fit_quietly(training, "best-guess"), **DRESSING)
    for name, scores in score_bins(dressed, floor=floor)[["ignorance", "quadratic"]].items():
        np.testing.assert_allclose(beside["mean"].sel(score=name), scores.mean("init"))
    error = (training["best_guess"] - training["observed"]).to_numpy()
    np.testing.assert_allclose(beside["rms_error"], np.sqrt((error**2).mean(1)), rtol=1e-5)


def test_undressed_ensembles_are_scored_by_counting_their_members():
    # The verification's bin, from 0 to 2, holds two of the four members and not the best guess.
    members = np.tile([[1.0], [3.0], [1.0], [5.0]], (2, 1, 1))
    archive = make_archive(members, np.ones((2, 1)), np.full((2, 1), 7.0), init=[0, 1], lead=[2])
    errors = xr.DataArray([[-1.0], [1.0]], {"lead": [2]}, ("case", "lead"))
    models = {size: xr.Dataset({"error": errors / size}) for size in (1, 2, 4)}
    sizes = measure_sizes(archive, models, 2, floor=1 / 8, **DRESSING)
    assert sizes["undressed"].sel(score="ignorance").data == pytest.approx([3, 1, 1])
    assert sizes["undressed"].sel(score="quadratic").data == pytest.approx([2, 0.5, 0.375])
    assert sizes["best_member_error"].data[:, 0] == pytest.approx(2**0.5 / np.array([1, 2, 4]))


def test_dressing_keeps_the_correlation_between_leads():
    errors = np.random.default_rng(0).multivariate_normal([0, 0], [[1, -0.8], [-0.8, 1]], 2000)
    past = make_archive(np.zeros((2000, 2, 2)), errors, init=range(2000), lead=[1, 2])
    past["forecast"] += xr.DataArray([0.0, 100.0], dims="member")
    today = make_archive(np.zeros((1, 2, 2)), init=[3000], lead=[1, 2])
    members = dress(today, fit_quietly(past), size=2000)["forecast"].data[0]
    assert np.corrcoef(members.T)[0, 1] == pytest.approx(-0.8, abs=0.03)


def test_an_escape_is_caught_only_within_the_hybrids_range():
    # Members at 0 and 10 are always dressed with +1, so the hybrid spans 1 to 11.
    members, leads = np.tile([[0.0], [10.0]], (50, 1, 5)), range(1, 6)
    past = make_archive(members, np.full((50, 5), 11.0), init=range(50), lead=leads)
    today = make_archive(members[:1], [[5, 10.5, 12, -1, np.nan]], init=[60], lead=leads)
    counts = count_escapes(today, fit_quietly(past), seed=0)
    assert (counts["escaped"].item(), counts["caught"].item()) == (3, 1)


@pytest.mark.parametrize(
    ("mean", "low", "high", "reached"),
    [
        ("0.62", "0.54", "0.69", "on average"),
        ("0.47", "0.3", "0.56", "only by luck"),
        ("0.45", "0.38", "0.51", "no"),
        ("0.8", "0.7", "0.9", "no"),
        ("0.45", "", "", "not on average"),
    ],
)
def test_a_lucky_replicate_is_told_from_a_reading_that_gives_the_gain(mean, low, high, reached):
    row = dict.fromkeys(["scenario", "changes", "verdict"], "")
    row |= {"id": "ignorance_gain_lead2", "published": "0.6"}
    (gain,) = tabulate_published_gain([row | {"reproduced": mean, "low": low, "high": high}])
    assert gain["reached"] == reached


def test_fig_1_letters_the_false_and_true_best_members_as_the_paper_does():
    members = np.array([[0.1, 4.0], [3.0, 3.0], [1.0, 1.0]])
    case = xr.Dataset(
        {"forecast": (("member", "lead"), members), "observed": ("lead", [0.0, 0.0])},
        {"lead": [1.0, 2.0]},
    ).assign(projected_best=0, true_best=2)
    (axes,) = figures.plot_false_best_member(case).axes
    assert [text.get_text() for text in axes.texts] == ["E", "A", "H"]


@pytest.mark.parametrize(("reading", "gains"), [("analysis", [0.4, 0.7]), ("perturbed", [0.7])])
def test_fig_7_draws_the_mean_gain_under_each_reading_that_was_computed(reading, gains):
    axes = {"score": ["ignorance", "quadratic"], "replicate": [0, 1], "lead": [1.0, 2.0]}
    scale = xr.DataArray(np.ones((2, 2, 2)), axes, tuple(axes)) * xr.DataArray(
        [0.5, 1.5], dims="replicate"
    )
    summary = (scale * xr.DataArray([2.4, 2.0], {"system": [1, 32]})).to_dataset(name="mean")
    figure = figures.plot_skill_by_lead(summary, (2.7 * scale).to_dataset(name="mean"), reading)
    drawn = [line for line in figure.axes[2].lines if line.get_label().startswith("Dressed")]
    assert [line.get_ydata()[-1] for line in drawn] == pytest.approx(gains)
