"""Score each forecast of an archive."""

from collections.abc import Sequence

import numpy as np
import xarray as xr

from bestmember.archive.layout import check_archive, described
from bestmember.archive.series import Fields, Series
from bestmember.chain.hybrids import (
    DEFAULT_SIZE,
    Size,
    check_size,
    crps_field,
    draws_for,
    in_bins,
    probability_floor,
    scoring_attributes,
)
from bestmember.chain.predicting import Predictor, chunks
from bestmember.chain.thresholds_and_bins import check_bins
from bestmember.dressing.mixtures import Mixture
from bestmember.errors import InputError
from bestmember.threads import share_rows
from bestmember.verification.bins import Bins, check_width
from bestmember.verification.scores import ignorance, quadratic, rps, verifying_probability

SCORES = ("ignorance", "quadratic", "rps", "crps")
_CACHED_VALUES = 2**16
_BINNED = {
    "ignorance": ("ignorance", "bit"),
    "quadratic": ("quadratic score", "1"),
    "rps": ("ranked probability score", "1"),
    "floored": ("whether the verifying bin's probability was raised to the floor", "1"),
}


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
        Which of the four to compute.
    any_size
        Accept, with a warning, an ensemble of another size than the model was fitted on.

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
    check_archive(archive, observed=True)
    check_size(size)
    check_width(bin_width)
    for name in set(scores) - set(SCORES):
        raise InputError(f"There is no score `{name}`. Choose from {', '.join(SCORES)}.")
    predictor = Predictor(archive, model, any_size=any_size)
    binned = [name for name in _BINNED if {"floored": "ignorance"}.get(name, name) in scores]
    if binned:
        check_bins(predictor.archive, bin_width)

    def score_series(series: Series, mixture: Mixture) -> Fields:
        values = {name: np.empty(series.observed.shape) for name in binned}
        if binned:
            bins, rng = Bins.covering(*mixture.limits(), bin_width), draws_for(series, seed)
            for rows, part in chunks(mixture, bins.count):
                shares, outcome = in_bins(part, bins, size, rng), bins.index(series.observed[rows])
                for name, found in _binned(
                    shares, outcome, probability_floor(size), binned
                ).items():
                    values[name][rows] = found
        fields = {n: described(("init", "space"), v, *_BINNED[n]) for n, v in values.items()}
        if "crps" in scores:
            fields["crps"] = crps_field(series, mixture, size, seed)
        return fields

    result = predictor.map(score_series, "Scoring")
    return result.assign_attrs(scoring_attributes(predictor, bin_width, size))


def score_bins(dressed: xr.Dataset, *, floor: float | None = None) -> xr.Dataset:
    """The same scores as `score` gives, from the result of `dress_into_bins`.

    `floor` replaces the least probability that the hybrid size implies.
    """
    shares = dressed["count" if "count" in dressed else "probability"].transpose(..., "bin")
    width = dressed.attrs["bin_width"]
    bins = Bins(width, round(dressed["bin"].item(0) / width), dressed.sizes["bin"])
    observed = dressed["observed"].transpose(*shares.dims[:-1])
    floor = floor or dressed.attrs["probability_floor"]
    values = _binned(shares.to_numpy(), bins.index(observed.to_numpy()), floor, list(_BINNED))
    dims = tuple(map(str, observed.dims))
    fields = {name: described(dims, values[name], *_BINNED[name]) for name in _BINNED}
    kept = ("method", "bin_width", "hybrid_size")
    attrs = {**{name: dressed.attrs[name] for name in kept}, "probability_floor": floor}
    return xr.Dataset({**fields, "crps": dressed["crps"]}, observed.coords, attrs)


def _binned(
    shares: np.ndarray, outcome: np.ndarray, floor: float, names: Sequence[str]
) -> dict[str, np.ndarray]:
    """Scores from counts or probabilities. No members at all is no forecast."""
    values = {name: np.empty(outcome.shape) for name in names}

    def work(rows: slice) -> None:
        for start in range(rows.start, rows.stop, step):
            part = slice(start, min(start + step, rows.stop))
            for name, found in _of_block(shares[part], outcome[part], floor, names).items():
                values[name][part] = found

    step = max(1, _CACHED_VALUES * len(shares) // shares.size)
    share_rows(work, len(shares), least=step)
    return values


def _of_block(
    shares: np.ndarray, outcome: np.ndarray, floor: float, names: Sequence[str]
) -> dict[str, np.ndarray]:
    p = shares.astype(np.float64)
    with np.errstate(invalid="ignore"):
        p /= np.einsum("...b->...", p)[..., None]

    def floored() -> np.ndarray:
        given = verifying_probability(p, outcome)
        return np.where(np.isnan(given), np.nan, given < floor)

    rules = {
        "ignorance": lambda: ignorance(p, outcome, floor=floor),
        "quadratic": lambda: quadratic(p, outcome),
        "rps": lambda: rps(p, outcome),
        "floored": floored,
    }
    return {name: rules[name]() for name in names}
