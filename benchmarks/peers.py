"""Time the costliest computations against peers: what a user would otherwise use for them."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass

import numpy as np
import xarray as xr

from benchmarks.grids import make_grid
from benchmarks.timing import Row, time_in_turn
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

_FEWEST_TO_COMPARE_PEERS = 1000  # forecasts; on fewer, the peers only spend their time compiling


@dataclass(frozen=True)
class Pair:
    """Our way and a peer's way to compute one answer, as functions that take no arguments."""

    ours: Work
    theirs: Work
    #: The peer's name, and the greatest absolute difference that counts as agreement.
    peer: str
    tolerance: float
    #: Turns an answer into the numbers that must agree. By default they are the answer itself.
    compared: Callable[[np.ndarray], np.ndarray] = np.asarray


def make_lorenz95_pair(members: int = 32_000, steps: int = 400) -> Pair:
    """Pair our integration of an ensemble of the Lorenz-95 forecast model with one in NumPy."""
    system = Lorenz95Model()
    starts = system.run(stream(0, "bench").normal(size=(members, 8)), 10, 1)[:, 1].copy()
    return Pair(
        lambda: system.run(starts, steps * system.step, 1)[:, 1],
        lambda: rk4(system.tendency, starts, system.step, steps),
        "vectorised NumPy RK4",
        1e-6,
    )


def make_model2_pair(starts: int = 100) -> Pair:
    """Pair our 10-day, 51-member forecasts of Model II with the same integration in NumPy."""
    system, rng = ModelII(120), stream(0, "bench")
    states = system.daily_truth(starts - 1, rng)[:, None] + rng.normal(0, 0.1, (starts, 51, 120))
    return Pair(
        lambda: system.run(states, DAY, 10)[..., -1, :],
        lambda: rk4(system.tendency, states, system.step, round(10 * DAY / system.step)),
        "NumPy with scipy convolutions",
        1e-6,
    )


def make_dressing_pair(starts: int = 1000) -> Pair:
    """Pair our dressing and ranked probability score with NumPy followed by xskillscore."""
    import xskillscore

    values = stream(0, "bench").normal(0, 2, (starts, 33, 40))
    forecast, observed = values[:, 1:].copy(), values[:, 0].copy()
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


def make_crps_pair(forecasts: int = 40_000) -> Pair:
    """Pair our CRPS of 512-member ensembles with the peer that is fastest in a short trial."""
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
    if forecasts < _FEWEST_TO_COMPARE_PEERS:
        peers = {"properscoring": peers["properscoring"]}
    few = slice(forecasts // 20)
    trials = [lambda peer=peer: peer(observed[few], members[few]) for peer in peers.values()]
    fastest = list(peers)[int(np.argmin(time_in_turn(*trials)))]
    return Pair(
        lambda: crps(members, observed), lambda: peers[fastest](observed, members), fastest, 1e-10
    )


def make_grid_fit_pair(columns: int = 50) -> Pair:
    """Pair our fit of EMOS on a grid with `scipy.optimize` at each point.

    The fits must reach the same training CRPS, since different parameters can be equally good.
    """
    from scipy.optimize import minimize
    from scipy.special import ndtr

    archive = make_grid(columns * 4 // 5, columns, 121)

    def list_moments() -> Iterator[np.ndarray]:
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
        for x, v, y in zip(*list_moments(), strict=True):
            centre = x.mean()
            cases = x - centre, v, y - centre
            a, b, c, d = minimize(loss, [0, 1, 1, 1], cases, "L-BFGS-B", jac=True).x
            found.append([a + centre * (1 - b), b, c, d])
        return np.array(found)

    def ours() -> np.ndarray:
        model = fit_quietly(archive, "emos")[["intercept", "slope", "width_floor", "width_factor"]]
        return np.stack([values.data.ravel() for values in model.values()], 1)

    def compute_losses(fits: np.ndarray) -> np.ndarray:
        return np.array([loss(*one)[0] for one in zip(fits, *list_moments(), strict=True)])

    return Pair(ours, theirs, "scipy.optimize, point by point", 1e-4, compute_losses)


def make_grid_score_pair(columns: int = 50) -> Pair:
    """Pair our CRPS and ranked probability score of a raw gridded ensemble with xskillscore's."""
    import xskillscore

    archive = make_grid(columns * 4 // 5, columns, 70)
    forecast, observed = archive["forecast"], archive["observed"]

    def stack_means(*scores: xr.DataArray) -> np.ndarray:
        return np.array([each.transpose(*observed.dims).mean(["init", "lead"]) for each in scores])

    def theirs() -> np.ndarray:
        edges = 2.0 * np.arange(forecast.data.min() // 2 - 5, forecast.data.max() // 2 + 7)
        return stack_means(
            xskillscore.rps(observed, forecast, edges, dim=[]),
            xskillscore.crps_ensemble(observed, forecast, dim=[]),
        )

    # Here a value within 1e-7 of an edge is on it, which moves a few of a point's 350 cases.
    return Pair(
        lambda: stack_means(*score(archive, scores=["rps", "crps"]).values()),
        theirs,
        "xskillscore",
        2 / 350,
    )


PAIRS: Mapping[str, Callable[..., Pair]] = {
    "lorenz95_ensemble": make_lorenz95_pair,
    "model2_ensemble": make_model2_pair,
    "dress_and_score": make_dressing_pair,
    "crps": make_crps_pair,
    "grid_fit": make_grid_fit_pair,
    "grid_score": make_grid_score_pair,
}
#: The least that the peer's time over ours should be.
_TARGETS = {
    "lorenz95_ensemble": 35,
    "model2_ensemble": 15,
    "dress_and_score": 25,
    "crps": 3,
    "grid_fit": 30,
    "grid_score": 5,
}


def check_agreement(pair: Pair) -> None:
    """Run both sides of a pair once, and raise `AssertionError` if their answers differ."""
    ours, theirs = pair.compared(pair.ours()), pair.compared(pair.theirs())
    np.testing.assert_allclose(ours, theirs, rtol=0, atol=pair.tolerance)


def measure() -> Iterator[Row]:
    """Yield a row for each pair, with both sides' seconds and the peer's time over ours."""
    for name, make in PAIRS.items():
        pair = make()
        check_agreement(pair)
        ours, alone, theirs = time_in_turn(pair.ours, one_thread()(pair.ours), pair.theirs)
        yield {
            "id": name,
            "ours_s": ours,
            "peer_s": theirs,
            "ratio": theirs / ours,
            "one_core_ratio": theirs / alone,
            "peer": pair.peer,
            "target": _TARGETS[name],
        }
