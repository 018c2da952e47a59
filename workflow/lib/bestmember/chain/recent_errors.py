"""Let a model learn from the errors of the forecasts before a period, without dressing those."""

import numpy as np
import xarray as xr

from bestmember.archive.layout import variable
from bestmember.archive.periods import between
from bestmember.blocks.apply import IN_MEMORY, Executor, Results
from bestmember.blocks.block import Block
from bestmember.chain.compatibility import read_method
from bestmember.chain.predict import Predictor
from bestmember.dressing.methods import Fitted


def with_recent_errors(
    model: xr.Dataset, earlier: xr.Dataset, *, any_size: bool = False
) -> xr.Dataset:
    """Return a model that knows how some earlier forecasts verified, without fitting it again.

    `calibrated` corrects each forecast by the errors of earlier starts in the same archive. This
    gives it those of starts that are not in that archive, as `--from` does for the commands. A
    forecast still uses only the observations that were valid by its start.

    Parameters
    ----------
    model
        The result of `fit`. One that has no use for recent errors is returned as it is.
    earlier
        Forecasts with their observations. They add to any that the model was told of before.
    any_size
        Accept, with a warning, a larger ensemble than the model was fitted on.

    Returns
    -------
    A model for the leads and stations of `earlier`.

    Examples
    --------
    The forecasts' error wanders slowly, so the last few errors foretell the next:

    >>> import bestmember as bm
    >>> error = 3 * np.sin(np.arange(400) / 8)
    >>> archive = bm.make_archive(np.zeros((400, 2, 1)), error[:, None], init=range(400), lead=[1])
    >>> model = bm.fit(bm.between(archive, until=300), "calibrated")
    >>> told = bm.with_recent_errors(model, bm.between(archive, until=390))
    >>> median = bm.quantiles(bm.between(archive, 390, 391), told, [0.5]).item()
    >>> round(median), round(error[390])
    (-3, -3)
    """
    if not uses_recent_errors(model):
        return model
    return _add_recent_errors(Predictor(earlier, model, any_size=any_size))


def _add_recent_errors(predictor: Predictor) -> xr.Dataset:
    forecaster = predictor.forecaster

    def errors(fitted: Fitted, block: Block) -> Results:
        found, gaps = forecaster.recent_errors(fitted, block)
        remembered = variable(("recalled", "space"), found, "standardised error")
        return {"recalled_error": remembered, "gaps": gaps}

    found = predictor.map_fitted(errors, "Recalling")
    found.coords["recalled"] = ("recalled", predictor.archive["init"].to_numpy())
    updated = predictor.model.assign_coords(found.drop_dims("recalled").coords)
    if "recalled" in updated.dims:
        both = [updated["recalled_error"], found["recalled_error"]]
        joined = xr.concat(both, "recalled", coords="minimal", compat="override", join="exact")
        found = joined.drop_duplicates("recalled", keep="last").to_dataset()
    return updated.drop_dims("recalled", errors="ignore").assign(found)


def uses_recent_errors(model: xr.Dataset) -> bool:
    """Tell whether a fitted model corrects its forecasts by how earlier ones verified."""
    method, _ = read_method(model)
    return method.uses_recent_errors(model)


def select_period(
    archive: xr.Dataset,
    model: xr.Dataset,
    start: object,
    until: object,
    *,
    any_size: bool = False,
    executor: Executor = IN_MEMORY,
) -> tuple[xr.Dataset, xr.Dataset]:
    """Select a period of an archive, and tell the model the errors of the starts before it.

    Parameters
    ----------
    archive, model
        The forecasts, and the result of `fit`.
    start, until
        The first start to keep, and the first not to keep. `None` sets no limit.
    any_size
        Accept, with a warning, a larger ensemble than the model was fitted on.
    executor
        Where the earlier errors are computed.

    Returns
    -------
    The period, and the model for it. A model that uses no recent errors is returned as it is.
    """
    period = between(archive, start, until)
    before = np.flatnonzero(archive["init"].to_numpy() < period["init"].to_numpy().min())
    if len(before) and uses_recent_errors(model):
        earlier = archive.isel(init=before)
        model = _add_recent_errors(Predictor(earlier, model, any_size=any_size, executor=executor))
    return period, model
