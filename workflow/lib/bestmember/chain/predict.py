"""Apply a fitted model to an archive, one block at a time."""

from collections import Counter
from collections.abc import Callable, Iterator, Mapping
from functools import partial

import numpy as np
import xarray as xr

from bestmember.archive.layout import check_archive, further_dims
from bestmember.blocks.apply import IN_MEMORY, Executor, Results, map_blocks
from bestmember.blocks.block import Block, Fields, read_only_view
from bestmember.chain import compatibility
from bestmember.chain.block_forecasts import BlockForecaster, ModelVariables
from bestmember.chain.data_gaps import count_blanks, describe_gaps
from bestmember.chain.fit import first_members, usual_sizes
from bestmember.chain.predictors import align_predictors
from bestmember.chain.start_hours import START_HOUR, other_hour_warnings
from bestmember.dressing.calibrating.recent_errors import memory_unit
from bestmember.dressing.folds import to_elapsed_time
from bestmember.dressing.methods import Fitted, Method, load_method
from bestmember.dressing.mixtures import Mixture
from bestmember.dressing.options import Options
from bestmember.errors import warn
from bestmember.plugins.methods import explain_change
from bestmember.util.threads import thread_count

_CHUNK_VALUES = 2**18  # for each thread
_DAYS_IN_YEAR = 365


class Predictor:
    """A model and an archive, checked against each other and aligned, ready to give forecasts.

    Parameters
    ----------
    archive
        The forecasts. The attribute of that name holds them with the model's accumulation windows
        and order of members, and without any station that the model was not fitted for.
    model
        The result of `fit`, or `None` for the raw ensemble. The attribute of that name holds its
        part for the archive's leads and stations, and is empty for the raw ensemble.
    any_size
        Accept, with a warning, a larger ensemble than the model was fitted on.
    executor
        Where the blocks are worked on, and where large results are kept.

    Raises
    ------
    InputError
        If the model is incomplete, or was fitted on other leads, units or members, or on none of
        the stations.
    """

    def __init__(
        self,
        archive: xr.Dataset,
        model: xr.Dataset | None,
        *,
        any_size: bool = False,
        executor: Executor = IN_MEMORY,
    ) -> None:
        check_archive(archive)
        if model is None:
            method, options, model = load_method("raw"), Options("raw"), xr.Dataset()
        else:
            method, options = compatibility.read_method(model)
            warn(*explain_change(model.attrs, options.method))
            compatibility.check_meaning(archive, model)
            compatibility.check_biases(archive, model, method, options)
            archive = compatibility.align_windows(archive, model)
            archive = compatibility.inherit_observation_lag(archive, model)
            archive = compatibility.drop_unknown_stations(archive, model)
            archive = align_predictors(archive, model, options)
            archive = compatibility.align_members(archive, model, options)
            compatibility.check_scale(archive, model)
            if options.members and archive.sizes["member"] > options.members:
                archive = first_members(archive, options.members)
            if not method.any_ensemble_size:
                archive = compatibility.match_ensemble_size(archive, model, options, any_size)
            warn(*other_hour_warnings(archive, model))
            model = compatibility.add_missing_scatter(model, options)
            model = compatibility.align_model(model, archive)
        self.archive, self.model, self.method, self.options = archive, model, method, options
        self.forecaster = _build_forecaster(model, method, options)
        self._executor = executor
        self._warned: set[str] = set()

    def map(
        self,
        work: Callable[[Block, Mixture], Fields],
        description: str,
        *,
        extra_inputs: Mapping[str, xr.Variable] | None = None,
        workspace_per_point: float = 0,
        warn_of_blanks: bool = False,
    ) -> xr.Dataset:
        """Call `work(block, mixture)` on each block and its forecasts, and join the results.

        The other arguments and the result are those of `map_blocks`. Each warning about the
        forecasts or their data is issued once. With `warn_of_blanks`, one names the stations at
        which some forecast cannot be made.
        """
        if self.options.season_days or self.method.seasonal_by_default:
            # Each day of the year gets its own pool of errors.
            days = min(self.archive.sizes["init"], _DAYS_IN_YEAR)
            workspace_per_point += days * self.model.sizes.get("case", 0)
        predict = partial(_predict_block, work, self.forecaster, warn_of_blanks)
        return self.map_fitted(predict, description, extra_inputs, workspace_per_point)

    def map_fitted(
        self,
        work: Callable[[Fitted, Block], Results],
        description: str,
        extra_inputs: Mapping[str, xr.Variable] | None = None,
        workspace_per_point: float = 0,
    ) -> xr.Dataset:
        """Call `work(fitted, block)` on each block and its part of the model, and join the results.

        The other arguments and the result are those of `map_blocks`. If `work` returns a counter
        of `Gap`s under the name `gaps`, they are issued as warnings.
        """
        model = self.model
        shared = [str(name) for name in model.data_vars if "shared" in model[name].attrs]
        whole = {n: model[n].to_numpy() for n in ("case", "recalled", *shared) if n in model}
        variables = {str(n): model.variables[n] for n in model.data_vars if n not in shared}
        result = map_blocks(
            partial(_call_with_model, work, whole),
            self.archive,
            across=[dim for dim in self.options.across if dim in further_dims(self.archive)],
            extra_inputs={**variables, **(extra_inputs or {})},
            workspace_per_point=workspace_per_point,
            description=description,
            executor=self._executor,
        )
        messages = [*describe_gaps(result.attrs.pop("gaps", Counter()))]
        warn(*(message for message in messages if message not in self._warned))
        self._warned.update(messages)
        return result


def _build_forecaster(model: xr.Dataset, method: Method, options: Options) -> BlockForecaster:
    if not model.attrs:
        return BlockForecaster(method, options)
    interval = None
    if method.uses_recent_errors(model):
        starts = model["case"].to_numpy() if "case" in model.coords else np.zeros(1)
        interval = memory_unit(to_elapsed_time(starts), starts.dtype.kind == "M")
    return BlockForecaster(
        method,
        options,
        usual_sizes=tuple(usual_sizes(model)),
        hours=tuple(model[START_HOUR].to_numpy().tolist()) if START_HOUR in model.dims else (),
        by_hour=frozenset(str(name) for name in model if START_HOUR in model[name].dims),
        interval=interval,
    )


def _call_with_model(
    work: Callable[[Fitted, Block], Results], whole: Mapping[str, np.ndarray], block: Block
) -> Results:
    fitted = ModelVariables(block.extra_inputs)
    fitted.update({name: read_only_view(values) for name, values in whole.items()})
    return work(fitted, block)


def _predict_block(
    work: Callable[[Block, Mixture], Fields],
    forecaster: BlockForecaster,
    warn_of_blanks: bool,
    fitted: Fitted,
    block: Block,
) -> Results:
    mixture, gaps = forecaster.forecast(fitted, block)
    if warn_of_blanks:
        gaps += count_blanks(block, np.isnan(mixture.below(np.zeros(1))[..., 0]))
    return {**work(block, mixture), "gaps": gaps}


def split_by_start(mixture: Mixture, values_per_forecast: int) -> Iterator[tuple[slice, Mixture]]:
    """Yield a mixture a few starts at a time, each part after its slice of the starts.

    Parameters
    ----------
    mixture
        The forecast distributions of a block.
    values_per_forecast
        How many values, such as hybrid members or bins, the caller makes of each start and point.
        The parts are sized so that those values take about 2 MiB for each thread.
    """
    cases, components, space = mixture.centres.shape
    step = max(1, _CHUNK_VALUES * thread_count() // (space * max(values_per_forecast, components)))
    for start in range(0, cases, step):
        rows = slice(start, start + step)
        yield rows, mixture.cases(rows)
