"""Average the scores of an archive's forecasts, as `bestmember score` does."""

from collections.abc import Sequence
from functools import partial
from typing import Any

import numpy as np
import xarray as xr

from bestmember.archive.areas import is_grid, place_dims, place_weights
from bestmember.archive.observation_lag import find_known_times
from bestmember.archive.periods import format_time
from bestmember.blocks.block import Block, Fields
from bestmember.chain.dress import DEFAULT_SIZE, Size, scoring_attributes
from bestmember.chain.event_forecasts import measure_event
from bestmember.chain.predict import Predictor
from bestmember.chain.score import SCORES, Scoring
from bestmember.dressing.mixtures import Mixture
from bestmember.errors import InputError, warn
from bestmember.util import averages
from bestmember.verification.bootstrap import blocks_of, mean_fields, resampled

_RESAMPLES = 200
_USUAL_BLOCK_DAYS = 10
_FEWEST_BLOCKS = 5


def mean_scores(
    archive: xr.Dataset,
    model: xr.Dataset | None = None,
    *,
    threshold: float | xr.DataArray | None = None,
    below: bool = False,
    cost_loss: Sequence[float] = (),
    block_days: float | None = None,
    seed: int = 0,
    any_size: bool = False,
    bin_width: float = 2.0,
    size: Size = DEFAULT_SIZE,
    scores: Sequence[str] = SCORES,
) -> xr.Dataset:
    """Average each score over the starts, and give its standard error by a block bootstrap.

    Parameters
    ----------
    archive
        The forecasts, with their observations.
    model
        The result of `fit`, or `None` for the raw ensemble.
    threshold, below
        Add the measures of an event: a value strictly above the threshold, or strictly below it.
        The threshold may be an array that varies along the archive's dimensions, as by `location`.
    cost_loss
        Add that event's value to users with these ratios of cost to loss.
    block_days
        The length of the bootstrap's blocks. By default 10 days, or less to leave five blocks.
    seed
        Seeds both the hybrid members and the bootstrap.
    any_size, bin_width, size, scores
        As for `score`.

    Returns
    -------
    `mean`, `std_error` and the number of `cases`, along `score`, `lead` and any further dimension.
    On a grid, `area_mean` is the mean over its points, weighted by their areas.
    Scoring starts on which the model was fitted, or that come before its training forecasts had
    all verified, gives an `InputWarning`.

    References
    ----------
    Roulston and Smith (2003), Combining dynamical and statistical ensembles, Tellus 55A, 16–30.
    `docs/method.md` defines the scores.

    Examples
    --------
    A single member's CRPS is its absolute error:

    >>> import bestmember as bm
    >>> observed = [[1.0], [-3.0]] * 5
    >>> archive = bm.make_archive(np.zeros((10, 1, 1)), observed, init=range(10), lead=[1])
    >>> bm.mean_scores(archive, scores=["crps"])["mean"].item()
    2.0
    """
    scoring = Scoring(bin_width, size, seed, scores)
    return average_scores(
        Predictor(archive, model, any_size=any_size),
        scoring,
        threshold=threshold,
        below=below,
        cost_loss=cost_loss,
        block_days=block_days,
    )


def average_scores(
    predictor: Predictor,
    scoring: Scoring,
    *,
    threshold: float | xr.DataArray | None,
    below: bool,
    cost_loss: Sequence[float],
    block_days: float | None,
) -> xr.Dataset:
    """Average each score over the starts. This is `mean_scores` for a ready `Predictor`.

    Parameters
    ----------
    predictor
        The forecasts with their observations, and their model.
    scoring
        The scores to compute, with the bins, the hybrid size and the seed.
    threshold, below, cost_loss
        An event to score too, and the users' cost-loss ratios for which its value is wanted.
    block_days
        The length of the bootstrap's blocks, or `None` for `usual_block`.
    """
    archive = predictor.archive
    check_event(threshold, below, cost_loss)
    if block_days is not None and not block_days > 0:
        raise InputError(f"A bootstrap block must be longer than 0 days, not {block_days}.")
    length = block_days or usual_block(archive)
    scoring.check(archive)
    events = []
    if threshold is not None:
        events.append(
            measure_event(
                predictor,
                threshold,
                below=below,
                cost_loss=cost_loss,
                block_length=length,
                resamples=_RESAMPLES,
                seed=scoring.seed,
            )
        )
    work = partial(_summarise, scoring, blocks_of(archive["init"].to_numpy(), length))
    summary = predictor.map(
        work, "Scoring", workspace_per_point=scoring.workspace_per_point + _RESAMPLES
    ).compute()
    summary.coords["score"] = ("score", scoring.names, {"long_name": "score"})
    if not summary["cases"].any():
        raise InputError("No forecast of this period has an observation, so nothing can be scored.")
    if "case" in predictor.model.coords:
        _warn_if_trained_on(archive, predictor.model)
    parts = [part.reset_coords(drop=True) for part in (summary.transpose("score", ...), *events)]
    places = {name: c for name, c in summary.coords.items() if name not in summary.dims}
    summary = xr.concat(parts, "score", join="exact", combine_attrs="drop_conflicts").assign_coords(
        places
    )
    if is_grid(summary):
        mean = _weigh_means(summary).mean(place_dims(summary))
        summary["area_mean"] = mean.drop_attrs(deep=False).assign_attrs(
            long_name="mean over the grid, weighted by area", units="1"
        )
    return summary.assign_attrs(
        scoring_attributes(predictor, scoring.bin_width, scoring.size), block_length=length
    )


def overall_means(summary: xr.Dataset) -> xr.DataArray:
    """Reduce the result of `mean_scores` to one mean for each score.

    Parameters
    ----------
    summary
        Mean scores at each station and lead. Each is weighted by its number of cases, and on a grid
        by its area too.
    """
    return _weigh_means(summary).mean([dim for dim in summary["mean"].dims if dim != "score"])


def _weigh_means(summary: xr.Dataset) -> Any:
    return summary["mean"].weighted(summary["cases"] * place_weights(summary))


def _summarise(scoring: Scoring, blocks: np.ndarray, block: Block, mixture: Mixture) -> Fields:
    values = np.stack([field.data for field in scoring(block, mixture).values()], 1)
    drawn = resampled(values.reshape(len(values), -1), blocks, _RESAMPLES, scoring.seed)
    cases = (~np.isnan(values)).sum(0)
    return mean_fields(averages.mean(values, 0), drawn.reshape(-1, *cases.shape), cases)


def check_event(threshold: object, below: bool, cost_loss: Sequence[float]) -> None:
    """Raise `InputError` if `below` or `cost_loss` is given without a `threshold`."""
    if threshold is None and (len(cost_loss) or below):
        raise InputError("--cost-loss and --below speak of an event. Name it with --threshold.")


def usual_block(archive: xr.Dataset) -> float:
    """Choose the length of the bootstrap's blocks for an archive, in days or else in starts.

    That is 10, as in Roulston and Smith (2003), or less where 10 would leave fewer than five
    blocks.
    """
    init = archive["init"].to_numpy()
    length = np.ptp(init) / np.timedelta64(1, "D") if init.dtype.kind == "M" else len(init)
    return float(np.clip(length // _FEWEST_BLOCKS, 1, _USUAL_BLOCK_DAYS))


def _warn_if_trained_on(archive: xr.Dataset, model: xr.Dataset) -> None:
    init, trained = archive["init"].to_numpy(), model["case"].to_numpy()
    if (init.dtype.kind == "M") != (trained.dtype.kind == "M"):
        return
    if seen := np.isin(init, trained.astype(init.dtype)).sum():
        warn(
            f"The model was fitted on {seen:,} of these {len(init):,} starts, so the scores "
            "flatter it. Score later forecasts, with --from."
        )
        return
    known = np.fmax.reduce(find_known_times(trained, model["lead"]))
    if early := ((init > trained.max()) & (init < known)).sum():
        warn(
            f"The training forecasts verify until {format_time(known)}, and {early:,} of these "
            "starts are earlier. The model has seen observations that they could not have known, "
            f"so the scores flatter it. Score with --from {format_time(known)}."
        )
