"""Make one block's forecast distributions, with the care that every method needs in daily use.

Each start is dressed by the fit for its hour of the day. Faulty reports are kept out of the recent
errors, and an ensemble that lacks members is completed in many ways. No method has to know of this.
"""

from collections import Counter
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, replace
from typing import NoReturn

import numpy as np

from bestmember.blocks.block import Block
from bestmember.chain import data_gaps
from bestmember.chain.compatibility import refuse_incomplete_model
from bestmember.chain.data_gaps import Gap
from bestmember.chain.limits import range_warnings
from bestmember.chain.start_hours import nearest_hours
from bestmember.dressing.bias import subtract_biases
from bestmember.dressing.methods import Fitted, Method
from bestmember.dressing.missing_members import COMPLETIONS, complete_ensembles, count_present
from bestmember.dressing.mixtures import Mixture
from bestmember.dressing.options import Options
from bestmember.dressing.patchwork import join_mixtures


class ModelVariables(dict[str, np.ndarray]):
    """A block's share of a model. Asking for a variable that it lacks raises `InputError`."""

    def __missing__(self, name: str) -> NoReturn:
        refuse_incomplete_model(name)


@dataclass(frozen=True)
class BlockForecaster:
    """A dressing method with its options, which turns a block's ensembles into distributions.

    It also holds those facts about the fitted model that are the same for every block.
    """

    method: Method
    options: Options
    #: The ensemble sizes that were common in training, and so need no completing.
    usual_sizes: tuple[int, ...] = ()
    #: The hours of the day that were fitted apart, and the variables that are stored for each.
    hours: tuple[int, ...] = ()
    by_hour: frozenset[str] = frozenset()
    #: The usual time between starts, if the model uses recent errors.
    interval: float | None = None

    def forecast(self, fitted: Fitted, block: Block) -> tuple[Mixture, Counter[Gap]]:
        """Return a block's forecast distributions, and what is missing or wrong in its data."""
        lacking, gaps = self._count_lacking(fitted, block)
        if lacking.any():
            # If the model knows nothing of the spread, one member gives no forecast at all.
            lone = np.isnan(fitted["member_scatter"][3]) & (count_present(block.forecast) == 1)
            lone = (lone & (lacking > 0))[:, None]
            block = replace(block, forecast=np.where(lone, np.nan, block.forecast))
        block = self._screen_reports(fitted, block, lacking, gaps)
        if self.interval:
            gaps += self._list_stale_series(fitted, block, self.interval)
        gaps.update(Gap("method", warning) for warning in range_warnings(fitted, block))
        parts: list[Mixture] = []
        copies = COMPLETIONS if lacking.any() else 0
        part, rows = np.empty(len(lacking), int), np.empty((len(lacking), 1 + copies), int)
        for starts, own_fit, own in self._split_by_hour(fitted, block):
            warnings = self.method.predict_warnings(own_fit, own, self.options)
            gaps.update(Gap("method", warning) for warning in warnings)
            part[starts] = len(parts)
            own, rows[starts] = self._append_completions(own_fit, own, lacking[starts])
            mixture = self.method.predict(own_fit, subtract_biases(own, own_fit), self.options)
            parts.append(mixture.within(*self.options.bounds))
        return join_mixtures(parts, part, rows, lacking > 0), gaps

    def recent_errors(self, fitted: Fitted, block: Block) -> tuple[np.ndarray, Counter[Gap]]:
        """Return a block's errors `(init, space)`, from which later forecasts are to learn.

        The method defines these errors. An observation is left out if it seems faulty, or if its
        ensemble has under half of its members. The second result lists the recent faulty ones.
        """
        gaps = Counter[Gap]()
        screened = self._screen_reports(fitted, block, self._count_lacking(fitted, block)[0], gaps)
        return self._find_errors(fitted, screened), gaps

    def _split_by_hour(
        self, fitted: Fitted, block: Block
    ) -> Iterator[tuple[np.ndarray | slice, Fitted, Block]]:
        """Yield for each hour of the day its starts' positions, its fit and its forecasts."""
        if not self.hours:
            yield slice(None), fitted, block
            return
        nearest = nearest_hours(block.init, self.hours)
        for number in np.unique(nearest):
            own = ModelVariables({**fitted, **{n: fitted[n][number] for n in self.by_hour}})
            if "recalled" in own:
                same = nearest_hours(own["recalled"], self.hours) == number
                own |= {name: own[name][same] for name in ("recalled", "recalled_error")}
            starts = np.flatnonzero(nearest == number)
            yield starts, own, block.cases(starts)

    def _count_lacking(self, fitted: Fitted, block: Block) -> tuple[np.ndarray, Counter[Gap]]:
        """Count the members `(init, space)` that must be added to reach the usual size."""
        if (
            "member_scatter" not in fitted
            or self.method.any_ensemble_size
            or not np.isnan(block.forecast.sum())
        ):
            return np.zeros(block.observed.shape, int), Counter()
        present = count_present(block.forecast)
        usual = np.broadcast_to(fitted["member_scatter"][0].astype(int), present.shape)
        # The fit has allowed for another common size, unless that is far smaller.
        familiar = np.isin(present, self.usual_sizes) & (2 * present > usual)
        short = (present > 0) & (present < usual) & ~familiar
        gaps = data_gaps.count_short_ensembles(present[short], usual[short])
        return np.where(short, usual - present, 0), gaps

    def _append_completions(
        self, fitted: Fitted, block: Block, lacking: np.ndarray
    ) -> tuple[Block, np.ndarray]:
        """Add completed copies of the starts that lack members, with no observations.

        The second result holds each start's own row and those of its copies. If no start lacks
        members, it has the one column.
        """
        count, short = len(block.init), np.flatnonzero(lacking.any(1))
        rows = np.arange(count)[:, None]
        if not len(short):
            return block, rows
        rows = rows.repeat(1 + COMPLETIONS, 1)
        rows[short, 1:] = count + np.arange(len(short) * COMPLETIONS).reshape(-1, COMPLETIONS)
        completed = complete_ensembles(block.cases(short), lacking[short], fitted, self.options)
        longer = block.cases(np.append(np.arange(count), short.repeat(COMPLETIONS)))
        forecast = np.concatenate([block.forecast, completed.reshape(-1, *completed.shape[2:])])
        observed = longer.observed.copy()
        observed[count:] = np.nan
        return replace(longer, forecast=forecast, observed=observed), rows

    def _screen_reports(
        self, fitted: Fitted, block: Block, lacking: np.ndarray, gaps: Counter[Gap]
    ) -> Block:
        """Blank the observations that later forecasts must not learn from, and add to `gaps`."""
        if not self.interval:
            return block
        # The error of under half an ensemble says more of the gap than of the forecast model.
        unusable = lacking > count_present(block.forecast) if lacking.any() else np.False_
        if self.method.largest_recent_error < np.inf:
            wild = np.abs(self._find_errors(fitted, block)) > self.method.largest_recent_error
            gaps += data_gaps.list_faulty_reports(block, wild & ~unusable, self.interval)
            unusable = unusable | wild
        return replace(block, observed=np.where(unusable, np.nan, block.observed))

    def _find_errors(self, fitted: Fitted, block: Block) -> np.ndarray:
        find, errors = self.method.recent_errors, np.empty(block.observed.shape)
        assert find, "A method that uses recent errors must say how they are found."
        for starts, own_fit, own in self._split_by_hour(fitted, block):
            errors[starts] = find(own_fit, own, self.options)
        return errors

    def _list_stale_series(
        self, fitted: Mapping[str, np.ndarray], block: Block, interval: float
    ) -> Counter[Gap]:
        starts = block.init
        verified = ~np.isnan(block.observed) & ~np.isnan(block.forecast).all(1)
        if "recalled" in fitted:
            starts = np.append(starts, fitted["recalled"])
            verified = np.vstack([verified, ~np.isnan(fitted["recalled_error"])])
        delay = self.options.obs_delay
        return data_gaps.list_stale_series(block, starts, verified, delay, interval)
