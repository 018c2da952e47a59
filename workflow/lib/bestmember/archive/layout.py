"""The layout of an archive: the one form in which forecasts are fitted, dressed and scored.

| Variable     | Dimensions                | Meaning                                      |
| ------------ | ------------------------- | -------------------------------------------- |
| `forecast`   | `..., init, member, lead` | the ensemble                                 |
| `observed`   | `..., init, lead`         | what happened; absent for a live forecast    |
| `best_guess` | `..., init, lead`         | an optional single forecast                  |
| predictors   | any of those              | other forecast variables; see `predictors`   |

`init` is the start of a forecast, in UTC, and `lead` the time from then until it is valid, in hours
or months. For a simulated system, both are plain numbers in its own time. Any *further dimensions*,
such as `location`, come first and are treated independently. Missing values are NaN.

The modules `quantities`, `windows` and `calendars` describe the optional attributes and
coordinates.
"""

import re
import warnings
from collections.abc import Hashable, Mapping
from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from bestmember.archive.calendars import STANDARD, add_leads, convert_calendar
from bestmember.archive.predictors import add_predictors
from bestmember.errors import InputError, InputWarning

CORE_DIMS = ("init", "member", "lead")
# The comment on `member_name` which says that the members kept the order that the input gave them.
AS_READ = "in the order of the input"
VARIABLES = {
    "forecast": "dynamical ensemble",
    "observed": "verification",
    "best_guess": "best guess forecast",
}


def variable(
    dims: str | tuple[Hashable, ...], values: ArrayLike, long_name: str, units: str = "1"
) -> xr.Variable:
    """Build an xarray variable with the two attributes that every stored variable has.

    Parameters
    ----------
    dims
        The name of each axis of `values`.
    values
        The data.
    long_name
        What the values are, in a few words.
    units
        Their unit, in CF's spelling. "1" means that they have none.
    """
    return xr.Variable(dims, np.asarray(values), {"long_name": long_name, "units": units})


def make_archive(
    forecast: ArrayLike,
    observed: ArrayLike | None = None,
    best_guess: ArrayLike | None = None,
    *,
    init: ArrayLike,
    lead: ArrayLike,
    units: str = "1",
    lead_units: str = "hours",
    predictors: Mapping[str, ArrayLike] | None = None,
    **further: ArrayLike,
) -> xr.Dataset:
    """Label plain arrays as an archive.

    Parameters
    ----------
    forecast
        The ensemble, of shape `(..., init, member, lead)`. Missing values are NaN.
    observed, best_guess
        The verification and a single forecast, each `(..., init, lead)`.
    init
        The starts: `datetime64` in UTC, or numbers in a simulated system's time.
    lead
        The leads: in hours if the starts are dates, or as `timedelta64`.
    units, lead_units
        The unit of the values, and of the leads. Beside dates, leads are "hours" or "months".
    predictors
        Other forecast variables by name, each with the shape of `forecast` or of `observed`.
    **further
        The labels of each leading dimension, in order, such as `location=["Oslo", "Bergen"]`.

    Returns
    -------
    The archive. Members are numbered from 0.

    References
    ----------
    `docs/formats.md` describes the layout.

    Examples
    --------
    >>> starts = np.array(["2024-01-01", "2024-01-02"], "datetime64[ns]")
    >>> archive = make_archive(np.ones((1, 2, 5, 1)), init=starts, lead=[24], location=["Oslo"])
    >>> dict(archive["forecast"].sizes)
    {'location': 1, 'init': 2, 'member': 5, 'lead': 1}
    """
    forecast, init = np.asarray(forecast), np.asarray(init)
    dated, lead = init.dtype.kind == "M", np.asarray(lead)
    if lead.dtype.kind == "m" and np.datetime_data(lead.dtype)[0] not in ("M", "Y"):
        lead, lead_units = lead / np.timedelta64(1, "h"), "hours"
    if dated and re.fullmatch(r"d|s|(day|week|min(ute)?|sec(ond)?)s?", lead_units.lower()):
        warnings.warn(
            f"Beside dates, leads count as hours wherever a valid time is needed, but these are in "
            f"{lead_units}. Give them in hours, or as `timedelta64`.",
            InputWarning,
            stacklevel=2,
        )
    outer = tuple(further)
    variables = {"forecast": variable((*outer, *CORE_DIMS), forecast, VARIABLES["forecast"], units)}
    for name, values in (("observed", observed), ("best_guess", best_guess)):
        if values is not None:
            variables[name] = variable((*outer, "init", "lead"), values, VARIABLES[name], units)
    coords: dict[str, Any] = {
        name: (name, np.asarray(labels), {"long_name": name}) for name, labels in further.items()
    }
    init_attrs = {"standard_name": "forecast_reference_time"} if dated else {"units": lead_units}
    coords["init"] = ("init", init, {"long_name": "start of the forecast", **init_attrs})
    coords["member"] = variable("member", np.arange(forecast.shape[-2]), "ensemble member")
    coords["lead"] = variable("lead", np.asarray(lead, dtype=float), "lead time", lead_units)
    layouts = {forecast.shape: (*outer, *CORE_DIMS)}
    layouts[(*forecast.shape[:-2], forecast.shape[-1])] = (*outer, "init", "lead")
    labelled = {}
    for name, values in (predictors or {}).items():
        if np.shape(values) not in layouts:
            raise InputError(
                f"The predictor `{name}` has the shape {np.shape(values)}, where "
                f"{' or '.join(map(str, layouts))} is needed."
            )
        labelled[name] = variable(layouts[np.shape(values)], values, name)
    return add_predictors(xr.Dataset(variables, coords), labelled)


def further_dims(archive: xr.Dataset) -> tuple[str, ...]:
    """List the dimensions of an archive's forecasts other than `init`, `member` and `lead`.

    Examples are `location` and `replicate`.
    """
    return tuple(str(dim) for dim in archive["forecast"].dims if dim not in CORE_DIMS)


def check_archive(archive: xr.Dataset, *, observed: bool = False) -> None:
    """Raise `InputError` unless a dataset has the layout of an archive.

    Parameters
    ----------
    archive
        The dataset. Only its dimensions are checked, and no values are read.
    observed
        Whether the variable `observed` is required too.
    """
    if not isinstance(archive, xr.Dataset) or "forecast" not in archive:
        raise InputError(
            "An archive is an xarray Dataset with a variable `forecast(init, member, lead)`."
        )
    for dim in CORE_DIMS:
        if dim not in archive["forecast"].dims:
            found = ", ".join(map(str, archive["forecast"].dims))
            raise InputError(f"`forecast` has no dimension `{dim}`; its dimensions are {found}.")
        if archive.sizes[dim] == 0:
            raise InputError(f"The archive is empty along `{dim}`.")
    for name in ("observed", "best_guess"):
        if name in archive:
            extra = set(archive[name].dims) - (set(archive["forecast"].dims) - {"member"})
            if extra:
                raise InputError(f"`{name}` must not have the dimension `{extra.pop()}`.")
    if observed and "observed" not in archive:
        raise InputError(
            "The forecasts have no observations. Add them, with --obs FILE on the command line."
        )


def calendar_of(archive: xr.Dataset) -> str:
    """Return the CF name of the calendar in which an archive's leads are counted.

    An archive's starts are ordinary dates, whatever this calendar is.
    """
    return str(archive["lead"].attrs.get("model_calendar", STANDARD))


def valid_time(archive: xr.Dataset) -> xr.DataArray:
    """Compute the time for which each forecast of an archive is valid, `init + lead`.

    The result has the dimensions `init` and `lead`. It is NaT for a day, such as 30 February, that
    exists only in a climate model's calendar.
    """
    calendar, units = calendar_of(archive), archive["lead"].attrs.get("units")
    if archive["init"].dtype.kind != "M":
        return archive["init"] + archive["lead"]

    def add_in_calendar(init: np.ndarray, lead: np.ndarray) -> np.ndarray:
        return convert_calendar(
            add_leads(convert_calendar(init, STANDARD, calendar), lead, units), calendar
        )

    return xr.apply_ufunc(add_in_calendar, archive["init"], archive["lead"], keep_attrs=False)


#: The name under which methods written for earlier releases import `variable`.
described = variable
