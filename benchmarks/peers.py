"""The hot loops against what one would otherwise use. Each pair must first agree."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass

import numpy as np
import xarray as xr

from benchmarks.grids import grid
from benchmarks.timing import Row, interleaved
from bestmember.archive.layout import make_archive
from bestmember.chain.fit import fit_quietly
from bestmember.chain.score import score
from bestmember.dynamics.lorenz95 import Lorenz95Model
from bestmember.dynamics.model2 import DAY, ModelII
from bestmember.dynamics.system import rk4
from bestmember.util.seeds import stream
from bestmember.util.threads import one_thread
from bestmember.verification.scores import crps

Work = Callable[[], np.ndarray]

_ENOUGH_TO_RACE = 1000  # forecasts; on fewer, the peers only spend their time compiling


@dataclass(frozen=True)
class Pair:
    ours: Work
    theirs: Work
    peer: str
    tolerance: float
    #: What must agree, if it is not the answers themselves.
    compared: Callable[[np.ndarray], np.ndarray] = np.asarray


def lorenz95_ensemble(members: int = 32_000, steps: int = 400) -> Pair:
    model = Lorenz95Model()
    starts = model.run(stream(0, "bench").normal(size=(members, 8)), 10, 1)[:, 1].copy()
    return Pair(
        lambda: model.run(starts, steps * model.step, 1)[:, 1],
        lambda: rk4(model.tendency, starts, model.step, steps),
        "vectorised NumPy RK4",
        1e-6,
    )


def model2_ensemble(starts: int = 100) -> Pair:
    model, rng = ModelII(120), stream(0, "bench")
    states = model.daily_truth(starts - 1, rng)[:, None] + rng.normal(0, 0.1, (starts, 51, 120))
    return Pair(
        lambda: model.run(states, DAY, 10)[..., -1, :],
        lambda: rk4(model.tendency, states, model.step, round(10 * DAY / model.step)),
        "NumPy with scipy convolutions",
        1e-6,
    )


def dress_and_score(starts: int = 1000) -> Pair:
    import xskillscore

    runs = stream(0, "bench").normal(0, 2, (starts, 33, 40))
    forecast, observed = runs[:, 1:].copy(), runs[:, 0].copy()
    archive = make_archive(forecast, observed, init=np.arange(starts), lead=np.arange(1, 41))
    model = fit_quietly(archive)
    errors = model["error"].to_numpy()

    def theirs() -> np.ndarray:
        drawn = (stream(0, "dress").random((starts, 512)) * starts).astype(int)
        hybrid = xr.DataArray(
            forecast.repeat(16, 1) + errors[drawn], dims=("init", "member", "lead")
        )
        edges = 2.0 * np.arange(hybrid.data.min() // 2, hybrid.data.max() // 2 + 2)
        return xskillscore.rps(
            xr.DataArray(observed, dims=("init", "lead")), hybrid, edges, dim=[]
        ).data

    # A value within 1e-7 of an edge counts as on it here, which can move one member in 512.
    return Pair(
        lambda: score(archive, model, scores=["rps"])["rps"].data,
        theirs,
        "NumPy dressing, then xskillscore",
        2 / 512,
    )


def crps_of_ensembles(forecasts: int = 40_000) -> Pair:
    import properscoring
    import scores.probability
    import scoringrules

    members = stream(0, "bench").normal(size=(forecasts, 513))
    members, observed = members[:, 1:].copy(), members[:, 0].copy()
    peers: Mapping[str, Callable[[np.ndarray, np.ndarray], np.ndarray]] = {
        "properscoring": properscoring.crps_ensemble,
        "scoringrules": lambda y, x: scoringrules.crps_ensemble(
            y, x, estimator="qd", backend="numba"
        ),
        "scoringrules (NumPy)": lambda y, x: scoringrules.crps_ensemble(
            y, x, estimator="qd", backend="numpy"
        ),
        "scores": lambda y, x: (
            scores.probability.crps_for_ensemble(
                xr.DataArray(x, dims=("case", "member")),
                xr.DataArray(y, dims="case"),
                "member",
                preserve_dims="all",
            ).data
        ),
    }
    if forecasts < _ENOUGH_TO_RACE:
        peers = {"properscoring": peers["properscoring"]}
    few = slice(forecasts // 20)
    heats = [lambda peer=peer: peer(observed[few], members[few]) for peer in peers.values()]
    fastest = list(peers)[int(np.argmin(interleaved(*heats)))]
    return Pair(
        lambda: crps(members, observed), lambda: peers[fastest](observed, members), fastest, 1e-10
    )


def grid_fit(columns: int = 50) -> Pair:
    """emos. The fits must have the same training CRPS, since parameters can trade off."""
    from scipy.optimize import minimize
    from scipy.special import ndtr

    archive = grid(columns * 4 // 5, columns, 121)

    def moments() -> Iterator[np.ndarray]:
        forecast = archive["forecast"].astype(float)
        parts = forecast.mean("member"), forecast.var("member", ddof=1), archive["observed"]
        order = ("latitude", "longitude", "lead", "init")
        return (part.transpose(*order).data.reshape(-1, 121).astype(float) for part in parts)

    def loss(
        p: np.ndarray, x: np.ndarray, v: np.ndarray, y: np.ndarray
    ) -> tuple[float, np.ndarray]:
        width = np.sqrt(p[2] ** 2 + p[3] ** 2 * v)
        z = (y - p[0] - p[1] * x) / width
        by_miss, by_width = 2 * ndtr(z) - 1, (np.sqrt(2) * np.exp(-z * z / 2) - 1) / np.sqrt(np.pi)
        per_width = by_width / width
        slopes = -by_miss.sum(), -by_miss @ x, p[2] * per_width.sum(), p[3] * per_width @ v
        return width @ (z * by_miss + by_width) / len(y), np.array(slopes) / len(y)

    def theirs() -> np.ndarray:
        found = []
        for x, v, y in zip(*moments(), strict=True):
            centre = x.mean()
            cases = x - centre, v, y - centre
            a, b, c, d = minimize(loss, [0, 1, 1, 1], cases, "L-BFGS-B", jac=True).x
            found.append([a + centre * (1 - b), b, c, d])
        return np.array(found)

    def ours() -> np.ndarray:
        model = fit_quietly(archive, "emos")[["intercept", "slope", "width_floor", "width_factor"]]
        return np.stack([values.data.ravel() for values in model.values()], 1)

    def losses(fits: np.ndarray) -> np.ndarray:
        return np.array([loss(*one)[0] for one in zip(fits, *moments(), strict=True)])

    return Pair(ours, theirs, "scipy.optimize, point by point", 1e-4, losses)


def grid_score(columns: int = 50) -> Pair:
    """The raw ensemble's CRPS and RPS."""
    import xskillscore

    archive = grid(columns * 4 // 5, columns, 70)
    forecast, observed = archive["forecast"], archive["observed"]

    def stacked(*scores: xr.DataArray) -> np.ndarray:
        return np.array([each.transpose(*observed.dims).mean(["init", "lead"]) for each in scores])

    def theirs() -> np.ndarray:
        edges = 2.0 * np.arange(forecast.data.min() // 2 - 5, forecast.data.max() // 2 + 7)
        return stacked(
            xskillscore.rps(observed, forecast, edges, dim=[]),
            xskillscore.crps_ensemble(observed, forecast, dim=[]),
        )

    # Here a value within 1e-7 of an edge is on it, which moves a few of a point's 350 cases.
    return Pair(
        lambda: stacked(*score(archive, scores=["rps", "crps"]).values()),
        theirs,
        "xskillscore",
        2 / 350,
    )


PAIRS: Mapping[str, Callable[..., Pair]] = {
    "lorenz95_ensemble": lorenz95_ensemble,
    "model2_ensemble": model2_ensemble,
    "dress_and_score": dress_and_score,
    "crps": crps_of_ensembles,
    "grid_fit": grid_fit,
    "grid_score": grid_score,
}


def check(pair: Pair) -> None:
    """Raise unless both give the same answer. This also compiles any kernel."""
    ours, theirs = pair.compared(pair.ours()), pair.compared(pair.theirs())
    np.testing.assert_allclose(ours, theirs, rtol=0, atol=pair.tolerance)


def measure() -> Iterator[Row]:
    for name, make in PAIRS.items():
        pair = make()
        check(pair)
        ours, alone, theirs = interleaved(pair.ours, one_thread()(pair.ours), pair.theirs)
        yield {
            "id": name,
            "ours_s": ours,
            "peer_s": theirs,
            "ratio": theirs / ours,
            "one_core_ratio": theirs / alone,
            "peer": pair.peer,
        }
