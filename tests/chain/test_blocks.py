"""A series' results are its own, however the archive is cut and wherever the results wait."""

import numpy as np
import pytest
import xarray as xr
from scipy.optimize import brentq, minimize
from scipy.stats import norm

import bestmember as bm
from bestmember.blocks import collect as collect
from bestmember.blocks import partition as partition
from bestmember.blocks.apply import map_blocks
from bestmember.chain import predict as predict
from bestmember.chain.fit import fit_quietly
from bestmember.chain.score import SCORES
from bestmember.dressing.methods import METHODS
from bestmember.dressing.methods.distinguishable import _best_blends
from bestmember.dressing.mixtures import ErrorPools, Gaussian, Resampled
from bestmember.verification import scores
from bestmember.verification.bins import Bins

pytestmark = pytest.mark.filterwarnings("ignore::bestmember.InputWarning")


@pytest.fixture(scope="module")
def gappy(weather):
    """Stations with other gaps and climates, of which only some cover the year."""
    archive, rng = weather(days=70, members=4, leads=2, stations="ABCD"), np.random.default_rng(1)
    archive["init"] = archive["init"][0].data + np.arange(70) * np.timedelta64(7, "D")
    archive["forecast"].data[1][rng.random((70, 4, 2)) < 0.2] = np.nan
    archive["observed"].data[2][rng.random((70, 2)) < 0.3] = np.nan
    archive["observed"][3, :30] = np.nan
    for name in archive.data_vars:
        archive[name][0] += 20_000  # more bins away than any one forecast may span
    return archive


def everything(archive, method):
    model, later = (
        fit_quietly(archive[{"init": slice(60)}], method),
        archive[{"init": slice(60, 63)}],
    )
    return [
        model,
        bm.dress(later, model, size=6),
        bm.score(later, model, size=16),
        bm.score(later, model, size=16, scores=["rps"]),
        bm.score(later, model, size="exact"),
        bm.quantiles(later, model),
        bm.exceedance(later, model, [10]),
    ]


@pytest.mark.parametrize("method", sorted(set(METHODS) - {"auto"}))
def test_one_block_gives_what_a_block_for_each_station_does(method, gappy, monkeypatch):
    together = everything(gappy, method)
    monkeypatch.setattr(partition, "VALUES_IN_BLOCK", 1)
    monkeypatch.setattr(predict, "_CHUNK_VALUES", 1)
    for one, other in zip(together, everything(gappy, method), strict=True):
        xr.testing.assert_allclose(one, other, rtol=1e-9, atol=1e-9)


@pytest.mark.parametrize("method", ["best-member", "emos"])
@pytest.mark.parametrize("values", [1, 2**19])
def test_threads_change_no_bit(method, values, gappy, monkeypatch):
    monkeypatch.setattr(partition, "VALUES_IN_BLOCK", values)
    found = []
    for threads in "13":
        monkeypatch.setenv("OMP_NUM_THREADS", threads)
        found.append([*everything(gappy, method), bm.score(gappy, fit_quietly(gappy, method))])
    for one, other in zip(*found, strict=True):
        xr.testing.assert_identical(one, other)


@pytest.mark.parametrize("series_in_block", [1, 2, 5, 11, 40, 1000])
@pytest.mark.parametrize("across", [(), ("y",)])
def test_every_value_returns_to_its_place(series_in_block, across, monkeypatch):
    values = np.arange(3 * 7 * 5 * 4.0).reshape(3, 7, 5, 2, 1, 2)
    labels = {"level": range(3), "y": range(7), "x": range(5)}
    archive = bm.make_archive(values, init=[0, 1], lead=[1, 2], **labels)
    archive = archive.transpose("lead", "level", "member", "y", "init", "x")
    monkeypatch.setattr(partition, "VALUES_IN_BLOCK", 4 * series_in_block)

    def copy(series):
        return {
            "value": xr.Variable(("init", "space"), series.forecast[:, 0]),
            "place": xr.Variable("series", [int(own[-1]) for own in series.labels]),
        }

    found = map_blocks(copy, archive, across=across)
    assert (found["value"] == archive["forecast"].isel(member=0)).all()
    assert (found["place"] == archive["x"]).all()


@pytest.mark.parametrize("method", ["fortin-favre", "calibrated"])
def test_results_that_wait_on_disk_are_the_same(method, gappy, cli, monkeypatch, tmp_path):
    bm.save(gappy.isel(location=[1, 2, 3]), "a.nc")
    monkeypatch.setattr(partition, "VALUES_IN_BLOCK", 1)
    for name, large in (("memory", 2**25), ("disk", 0)):
        monkeypatch.setattr(collect, "LARGE_BYTES", large)
        cli("fit", "a.nc", "--method", method, "-o", f"{name}/model.nc")
        use = ("a.nc", "--model", f"{name}/model.nc", "--from", "2021-03-01", "-o")
        cli("dress", *use, f"{name}/members.nc", "--size", 3)
        cli("dress", *use, f"{name}/issued.csv", "--quantiles", 0.5, "--threshold", 9)
        cli("score", *use, f"{name}/scores.nc", "--threshold", 9)
    made = ["issued.csv", "members.nc", "model.nc", "scores.nc"]
    assert sorted(path.name for path in (tmp_path / "disk").iterdir()) == made
    for name in made:
        assert (tmp_path / "disk" / name).read_bytes() == (tmp_path / "memory" / name).read_bytes()


def test_emos_reaches_the_minimum_that_scipy_finds(weather):
    archive = weather(days=80, leads=3)
    archive["observed"][1, :, 0] = archive["forecast"][1, :, :, 0].mean("member") + np.sin(
        range(80)
    )
    model = bm.fit(archive, "emos")
    for station, lead in np.ndindex(2, 3):
        one, fitted = (data.isel(location=station, lead=lead) for data in (archive, model))
        x, y = one["forecast"].data, one["observed"].data

        def crps(p, x=x, y=y):
            width = np.sqrt(p[2] ** 2 + p[3] ** 2 * x.var(1, ddof=1))
            z = (y - p[0] - p[1] * x.mean(1)) / width
            return np.mean(width * (z * (2 * norm.cdf(z) - 1) + 2 * norm.pdf(z) - np.pi**-0.5))

        ours = [
            fitted[name].item() for name in ("intercept", "slope", "width_floor", "width_factor")
        ]
        assert crps(ours) == pytest.approx(minimize(crps, [0, 1, 1, 1]).fun, rel=1e-5)


def test_blends_reach_the_minimum_that_scipy_finds():
    rng = np.random.default_rng(0)
    places = rng.normal(size=(10, 4, 3))
    distance = ((places[:, None] - places[:, :, None]) ** 2).sum(-1) / 10
    own = rng.uniform(1, 2, (10, 4))
    for weights, c, d in zip(_best_blends(own, distance), own, distance, strict=True):
        best = minimize(
            lambda w, c=c, d=d: w @ c - w @ d @ w / 2,
            np.full(4, 0.25),
            bounds=[(0, 1)] * 4,
            constraints={"type": "eq", "fun": lambda w: w.sum() - 1},
            tol=1e-12,
        )
        assert weights == pytest.approx(best.x, abs=1e-4)


LEVELS = np.array([0.001, 0.1, 0.25, 0.5, 0.8, 0.999])


@pytest.mark.parametrize("decimals", [0, 8])  # with many ties, and with none
def test_resampled_quantiles_are_those_of_all_the_sums(decimals):
    rng = np.random.default_rng(0)
    centres, errors = (rng.normal(size=s).round(decimals) for s in ((20, 5, 1), (1, 1, 8)))
    centres[::2, 1] = np.nan
    found = Resampled(centres=centres, errors=ErrorPools(errors)).quantiles(LEVELS)
    sums = (centres + errors).reshape(20, -1)
    assert (found[:, 0] == np.nanquantile(sums, LEVELS, 1, method="inverted_cdf").T).all()


@pytest.mark.parametrize("width", [0.01, 0.5, 30])
def test_gaussian_quantiles_invert_the_distribution(width):
    centres, weights = np.array([-3.0, 0.1, 4.0]), np.array([0.2, 0.45, 0.35])
    shaped = {"centres": centres[None, :, None], "weights": weights[None, :, None]}
    found = Gaussian(**shaped, scale=np.full((1, 1, 1), width)).quantiles(LEVELS)
    roots = [
        brentq(lambda x, p=p: weights @ norm.cdf(x, centres, width) - p, -200, 200) for p in LEVELS
    ]
    assert found[0, 0] == pytest.approx(roots, abs=1e-7)


def test_kernels_of_no_width_have_their_centres_as_quantiles():
    mixture = Gaussian(centres=np.array([[[1.0], [2.0], [4.0], [8.0]]]), scale=np.zeros((1, 1, 1)))
    assert mixture.quantiles(LEVELS)[0, 0] == pytest.approx([1, 1, 1, 2, 8, 8])


def test_scores_of_sorted_members_are_those_of_their_bins():
    rng = np.random.default_rng(0)
    members, observed = rng.normal(size=(200, 9)).round(1), rng.normal(0, 3, 200).round(1)
    members[::3, 4] = np.nan
    bins = Bins.covering(-5, 5, 0.3)
    counts = (bins.index(members)[..., None] == np.arange(bins.count)).sum(1)
    cases = counts / counts.sum(1, keepdims=True), bins.index(observed)
    found = scores.ensemble_scores(members, observed, 0.3)
    assert found["verifying"] == pytest.approx(scores.verifying_probability(*cases))
    assert found["quadratic"] == pytest.approx(scores.quadratic(*cases))
    assert found["rps"] == pytest.approx(scores.rps(*cases))


@pytest.mark.parametrize("method", ["best-member", "kernel", "calibrated"])
def test_ignorance_alone_is_the_same(method, gappy):
    model = fit_quietly(gappy, method)
    alone, all_four = (
        bm.score(gappy, model, size="exact", scores=s) for s in (["ignorance"], SCORES)
    )
    xr.testing.assert_allclose(alone, all_four[list(alone)], atol=1e-9)


def test_a_bound_holds_in_the_scores_of_bare_members():
    case = bm.make_archive([[[-3.0], [-1.0]]], [[0.0]], init=[0], lead=[1])
    found = bm.score(case, fit_quietly(case, "raw", lower_bound=0))
    assert found["crps"].item() == found["ignorance"].item() == 0


def test_means_on_a_grid_are_weighted_by_area(cli):
    # Each row is 30 degrees wide. Only the polar one errs, and it covers 1 - sin 60° of this half.
    errors = np.array([0.0, 0.0, 1.0])[:, None, None, None] * np.ones((3, 2, 6, 1))
    places = {"latitude": [15.0, 45.0, 75.0], "longitude": [0.0, 180.0]}
    starts = np.datetime64("2020-01-01", "ns") + np.arange(6) * np.timedelta64(1, "D")
    bm.save(
        bm.make_archive(errors[..., None], 0 * errors, init=starts, lead=[24], **places), "a.nc"
    )
    printed, share = cli("score", "a.nc", "-o", "s.nc"), 1 - np.sin(np.pi / 3)
    assert "weighted by area" in printed and f"{share:.4g}" in printed
    found = bm.load("s.nc").sel(score="crps", lead=24)
    assert found["area_mean"].item() == pytest.approx(share)
    assert found["mean"].data.tolist() == [[0, 0], [0, 0], [1, 1]]
