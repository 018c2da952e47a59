"""Score each forecast of an archive."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import xarray as xr

from bestmember.archive.layout import check_archive, variable
from bestmember.blocks.block import Block, Fields
from bestmember.chain.dress import (
    CRPS,
    DEFAULT_SIZE,
    Size,
    check_hybrid_size,
    count_hybrids,
    draw_hybrids,
    probability_floor,
    scoring_attributes,
    split_by_series,
)
from bestmember.chain.paired_scores import pit_range
from bestmember.chain.predict import Predictor, split_by_start
from bestmember.chain.thresholds_and_bins import check_bins
from bestmember.dressing.mixtures import Mixture
from bestmember.errors import InputError
from bestmember.util.missing import mask_missing
from bestmember.util.threads import share_rows
from bestmember.verification.bins import Bins, bin_number, check_width
from bestmember.verification.calibration import share_covered
from bestmember.verification.scores import (
    bits,
    ensemble_scores,
    quadratic,
    rps,
    verifying_probability,
)

SCORES = ("ignorance", "quadratic", "rps", "crps")
#: Further measures that `scores` may name. They say what is wrong with a forecast, not how much.
CHECKS = ("bias", "coverage_80")
_CACHED_VALUES = 2**16
_EXACT_WORKSPACE = 256  # at each point, for the bins or the quadrature of one forecast
_BINNED = {
    "ignorance": ("ignorance", "bit"),
    "quadratic": ("quadratic score", "1"),
    "rps": ("ranked probability score", "1"),
    "floored": ("whether the verifying bin's probability was raised to the floor", "1"),
}

_Scores = dict[str, np.ndarray]


def score(
    archive: xr.Dataset,
    model: xr.Dataset | None = None,
    *,
    bin_width: float = 2.0,
    size: Size = DEFAULT_SIZE,
    seed: int = 0,
    scores: Sequence[str] = SCORES,
    any_size: bool = False,
) -> xr.Dataset:
    """Score every forecast against its observation. Lower is better.

    `ignorance` is −log₂ p, where p is the probability of the bin that verifies. `quadratic` is the
    multi-category Brier score, and `rps` the ranked probability score. `crps` needs no bins.

    Parameters
    ----------
    archive
        The forecasts, with their observations.
    model
        The result of `fit`, or `None` for the raw ensemble.
    bin_width
        The width of the bins, in the archive's unit. Their edges are at its multiples.
    size
        The members of each hybrid ensemble, or `exact` for the distribution itself.
    seed
        The same seed gives the same hybrid members as `dress` does.
    scores
        Which of the four to compute. It may also name `bias`, the forecast's mean less the
        observation, and `coverage_80`, which is 1 if the central 80% interval holds it.
    any_size
        Accept, with a warning, a larger ensemble than the model was fitted on.

    Returns
    -------
    A variable for each score, on the archive's dimensions less `member`; NaN where either side
    is missing. With `ignorance` comes `floored`, which is 1 where p was raised to half a member.

    References
    ----------
    Roulston and Smith (2003), Combining dynamical and statistical ensembles, Tellus 55A, 16–30.
    `quadratic` is their eq. 6. `docs/method.md` gives the conventions.

    Examples
    --------
    One member of four is in the observation's bin, from 2 to 4:

    >>> import bestmember as bm
    >>> case = bm.make_archive([[[1.0], [3.0], [5.0], [5.5]]], [[2.5]], init=[0], lead=[1])
    >>> bm.score(case, scores=["ignorance"])["ignorance"].item()
    2.0
    """
    scoring = Scoring(bin_width, size, seed, scores)
    predictor = Predictor(archive, model, any_size=any_size)
    scoring.check(predictor.archive)
    result = predictor.map(scoring, "Scoring", workspace_per_point=scoring.workspace_per_point)
    return result.assign_attrs(scoring_attributes(predictor, bin_width, size))


@dataclass(frozen=True)
class Scoring:
    """The settings of `score`, and the function that scores one block with them.

    Calling it with a block and its mixture returns a variable `(init, space)` for each of `names`.
    Impossible settings raise `InputError` at once.
    """

    bin_width: float
    size: Size
    seed: int
    scores: Sequence[str] = SCORES

    def __post_init__(self) -> None:
        check_hybrid_size(self.size)
        check_width(self.bin_width)
        if not self.scores:
            raise InputError(f"Name at least one of the scores {', '.join(SCORES)}.")
        for name in set(self.scores) - {*SCORES, *CHECKS}:
            raise InputError(
                f"There is no score `{name}`. Choose from {', '.join(SCORES + CHECKS)}."
            )

    @property
    def binned_names(self) -> list[str]:
        """The requested scores that need bins, with `floored` if ignorance is one."""
        return [name for name in _BINNED if {"floored": "ignorance"}.get(name, name) in self.scores]

    @property
    def names(self) -> list[str]:
        """The names of all variables that are computed, in the order in which they come."""
        return [*self.binned_names, *(name for name in ("crps", *CHECKS) if name in self.scores)]

    @property
    def workspace_per_point(self) -> int:
        """The number of temporary values that scoring needs at each point."""
        return _EXACT_WORKSPACE if self.size == "exact" else 0

    def check(self, archive: xr.Dataset) -> None:
        """Raise `InputError` if the archive has no observations, and warn of too wide bins."""
        check_archive(archive, observed=True)
        if self.binned_names:
            check_bins(archive, self.bin_width)

    def __call__(self, block: Block, mixture: Mixture) -> Fields:
        """Score a block's forecasts against its observations."""
        names = self.names
        values = {name: np.empty(block.observed.shape) for name in names}
        for where, found in self._score_parts(block, mixture):
            for name in values.keys() & found.keys():
                values[name][where] = found[name]
        exact_crps = "crps" in values and self.size == "exact" and mixture.sampled
        if exact_crps or "bias" in values:
            # In one loop, because the two are computed from the same values of each part.
            for rows, part in split_by_start(mixture, mixture.quadrature_size):
                if exact_crps:
                    values["crps"][rows] = part.crps(block.observed[rows])
                if "bias" in values:
                    values["bias"][rows] = part.mean() - block.observed[rows]
        if "coverage_80" in values:
            values["coverage_80"] = share_covered(*pit_range(block, mixture))
        meanings = {
            **_BINNED,
            "crps": (CRPS, block.units),
            "bias": ("mean of the forecast minus verification", block.units),
            "coverage_80": ("whether the central 80% interval holds the verification", "1"),
        }
        return {name: variable(("init", "space"), values[name], *meanings[name]) for name in names}

    def _score_parts(self, block: Block, mixture: Mixture) -> Iterator[tuple[Any, _Scores]]:
        """Yield an index into the block and the scores there that come from members or bins."""
        observed, floor = block.observed, probability_floor(self.size)
        lowest, highest = mixture.limits()
        if self.binned_names:  # Done first, so that every route refuses the same widths.
            bins = Bins.covering(lowest, highest, self.bin_width)
        if not mixture.sampled:
            members = np.clip(mixture.centres, mixture.lower_bound, mixture.upper_bound)
            yield ..., self._score_members(members.transpose(0, 2, 1), observed)
        elif self.size == "exact":
            if not {"quadratic", "rps"} & set(self.binned_names):  # Only the verifying bin matters.
                verifying = Bins(self.bin_width, bin_number(observed, self.bin_width), 1)
                given = mask_missing(mixture.probabilities(verifying)[..., 0], observed)
                yield ..., _score_ignorance(given, floor)
            else:
                for rows, part in split_by_start(mixture, bins.count):
                    outcome = bins.index(observed[rows])
                    yield (
                        rows,
                        _score_shares(part.probabilities(bins), outcome, floor, self.binned_names),
                    )
        elif "crps" in self.scores or not mixture.counts_without_members:
            for where, members in draw_hybrids(block, mixture, self.size, self.seed):
                yield where, self._score_members(members, observed[where])
        else:
            for points, own, rng in split_by_series(block, mixture, self.seed):
                ends = np.fmin.reduce(lowest[points]), np.fmax.reduce(highest[points])
                bins = Bins.covering(*ends, self.bin_width)
                for rows, counts in count_hybrids(own, bins, self.size, rng):
                    outcome = bins.index(observed[rows, points])
                    yield (rows, points), _score_shares(counts, outcome, floor, self.binned_names)

    def _score_members(self, members: np.ndarray, observed: np.ndarray) -> _Scores:
        if not self.binned_names:
            return ensemble_scores(members, observed)
        found = ensemble_scores(members, observed, self.bin_width)
        return found | _score_ignorance(found["verifying"], probability_floor(self.size))


def score_bins(dressed: xr.Dataset, *, floor: float | None = None) -> xr.Dataset:
    """Score forecasts that `dress_into_bins` has counted, with the same result as `score`.

    Parameters
    ----------
    dressed
        The result of `dress_into_bins`.
    floor
        The least probability that the ignorance counts. By default, half a hybrid member.
    """
    shares = dressed["count" if "count" in dressed else "probability"].transpose(..., "bin")
    width = dressed.attrs["bin_width"]
    bins = Bins(width, round(dressed["bin"].item(0) / width), dressed.sizes["bin"])
    observed = dressed["observed"].transpose(*shares.dims[:-1])
    floor = floor or dressed.attrs["probability_floor"]
    values = _score_shares(shares.to_numpy(), bins.index(observed.to_numpy()), floor, list(_BINNED))
    dims = tuple(map(str, observed.dims))
    fields = {name: variable(dims, values[name], *_BINNED[name]) for name in _BINNED}
    kept = ("method", "bin_width", "hybrid_size")
    attrs = {**{name: dressed.attrs[name] for name in kept}, "probability_floor": floor}
    return xr.Dataset({**fields, "crps": dressed["crps"]}, observed.coords, attrs)


def _score_shares(
    shares: np.ndarray, outcome: np.ndarray, floor: float, names: Sequence[str]
) -> dict[str, np.ndarray]:
    """Score counts or probabilities `(..., bin)`. A forecast of no members gives NaN."""
    values = {name: np.empty(outcome.shape) for name in names}

    def work(rows: slice) -> None:
        for start in range(rows.start, rows.stop, step):
            part = slice(start, min(start + step, rows.stop))
            for name, found in _score_rows(shares[part], outcome[part], floor, names).items():
                values[name][part] = found

    step = max(1, _CACHED_VALUES * len(shares) // shares.size)
    share_rows(work, len(shares), least=step)
    return values


def _score_rows(
    shares: np.ndarray, outcome: np.ndarray, floor: float, names: Sequence[str]
) -> dict[str, np.ndarray]:
    p = shares.astype(np.float64)
    with np.errstate(invalid="ignore"):
        p /= np.einsum("...b->...", p)[..., None]

    found: _Scores = {}
    if "ignorance" in names:
        found |= _score_ignorance(verifying_probability(p, outcome), floor)
    rules = {"quadratic": quadratic, "rps": rps}
    return found | {name: rule(p, outcome) for name, rule in rules.items() if name in names}


def _score_ignorance(given: np.ndarray, floor: float) -> _Scores:
    return {
        "ignorance": bits(given, floor),
        "floored": np.where(np.isnan(given), np.nan, given < floor),
    }
