"""The archive: the one layout in which every forecast reaches the chain.

| Variable     | Dimensions                | |
| ------------ | ------------------------- | --- |
| `forecast`   | `..., init, member, lead` | the dynamical ensemble |
| `observed`   | `..., init, lead`         | the verification; absent for a live forecast |
| `best_guess` | `..., init, lead`         | an optional single forecast |

`init` holds UTC times and `lead` hours or months, or both hold a model's time units. Missing values
are NaN. `quantities`, `windows` and `calendars` tell what else an archive may say of its values.
"""

from typing import Any

import numpy as np
import xarray as xr
from numpy.typing import ArrayLike

from bestmember.archive.calendars import STANDARD, add_leads, convert_calendar
from bestmember.errors import InputError

CORE_DIMS = ("init", "member", "lead")
AS_READ = "in the order of the input"
VARIABLES = {
    "forecast": "dynamical ensemble",
    "observed": "verification",
    "best_guess": "best guess forecast",
}


def variable(
    dims: str | tuple[str, ...], values: ArrayLike, long_name: str, units: str = "1"
) -> xr.Variable:
    """A variable with the two attributes that every stored variable has."""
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
        The starts: `datetime64` in UTC, or numbers in a model's time.
    lead
        The leads, in hours if the starts are dates.
    units, lead_units
        The unit of the values, and of the leads.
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
    outer = tuple(further)
    variables = {"forecast": variable((*outer, *CORE_DIMS), forecast, VARIABLES["forecast"], units)}
    for name, values in (("observed", observed), ("best_guess", best_guess)):
        if values is not None:
            variables[name] = variable((*outer, "init", "lead"), values, VARIABLES[name], units)
    coords: dict[str, Any] = {
        name: (name, np.asarray(labels), {"long_name": name}) for name, labels in further.items()
    }
    dated = init.dtype.kind == "M"
    init_attrs = {"standard_name": "forecast_reference_time"} if dated else {"units": lead_units}
    coords["init"] = ("init", init, {"long_name": "start of the forecast", **init_attrs})
    coords["member"] = variable("member", np.arange(forecast.shape[-2]), "ensemble member")
    coords["lead"] = variable("lead", np.asarray(lead, dtype=float), "lead time", lead_units)
    return xr.Dataset(variables, coords)


def further_dims(archive: xr.Dataset) -> tuple[str, ...]:
    """The dimensions, such as `location` or `replicate`, that are carried along."""
    return tuple(str(dim) for dim in archive["forecast"].dims if dim not in CORE_DIMS)


def check_archive(archive: xr.Dataset, *, observed: bool = False) -> None:
    """Raise `InputError` unless this is an archive, with observations if they are needed."""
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
    """The calendar in which the leads are counted. The starts are always true dates."""
    return str(archive["lead"].attrs.get("model_calendar", STANDARD))


def valid_time(archive: xr.Dataset) -> xr.DataArray:
    """When each forecast verifies: `init + lead`. NaT on a day that only a model calendar has."""
    calendar, units = calendar_of(archive), archive["lead"].attrs.get("units")
    if archive["init"].dtype.kind != "M":
        return archive["init"] + archive["lead"]

    def added(init: np.ndarray, lead: np.ndarray) -> np.ndarray:
        return convert_calendar(
            add_leads(convert_calendar(init, STANDARD, calendar), lead, units), calendar
        )

    return xr.apply_ufunc(added, archive["init"], archive["lead"], keep_attrs=False)


#: The name under which methods written for earlier releases import `variable`.
described = variable
