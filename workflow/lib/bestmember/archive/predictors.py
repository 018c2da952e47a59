"""An archive's predictors: other forecast variables, such as cloud cover, that explain its errors.

A predictor is a variable with the attribute `predictor`, which holds its name. It has any of the
dimensions of `forecast`, and so may or may not have members.
"""

import re
from collections.abc import Iterable, Mapping

import xarray as xr

from bestmember.errors import InputError
from bestmember.util.text import format_list


def find_predictors(archive: xr.Dataset) -> dict[str, str]:
    """Map the name of each of an archive's predictors to the name of the variable that holds it."""
    return {
        str(values.attrs["predictor"]): str(key)
        for key, values in archive.variables.items()
        if "predictor" in values.attrs
    }


def add_predictors(archive: xr.Dataset, predictors: Mapping[str, xr.Variable]) -> xr.Dataset:
    """Return an archive with further predictors, each stored as a variable `predictor_NAME`.

    Parameters
    ----------
    archive
        The forecasts.
    predictors
        The values by name. `InputError` is raised unless they are numbers, on dimensions that the
        forecasts have.
    """
    for name, values in predictors.items():
        if extra := set(values.dims) - set(archive["forecast"].dims):
            raise InputError(
                f"The predictor `{name}` varies by {min(map(str, extra))}, and the forecasts do "
                "not. Give it the forecasts' layout."
            )
        if values.dtype.kind not in "fiub":
            raise InputError(f"The predictor `{name}` must hold numbers.")
        # NetCDF refuses some characters in a variable's name.
        key = "predictor_" + re.sub(r"\W", "_", name, flags=re.ASCII)
        while key in archive.variables:
            key += "_"
        marked = values.copy(deep=False).to_base_variable()
        marked.attrs = {"long_name": name, "units": "1", **values.attrs, "predictor": name}
        archive = archive.assign({key: marked})
    return archive


def keep_predictors(
    archive: xr.Dataset, names: Iterable[str], *, required: bool = True
) -> xr.Dataset:
    """Return an archive whose only predictors are the named ones.

    Parameters
    ----------
    archive
        The forecasts.
    names
        The names of its predictors, or of any of its variables, which then become predictors.
    required
        Whether a name that the archive lacks raises `InputError`. Otherwise it is passed over.
    """
    names, known = list(names), find_predictors(archive)
    new = [name for name in names if name not in known]
    if required and (absent := [name for name in new if name not in archive.variables]):
        raise InputError(
            f"The forecasts have no predictor `{absent[0]}`. They have "
            f"{format_list(known) or 'none'}."
        )
    added = {name: archive.variables[name] for name in new if name in archive.variables}
    unwanted = [key for name, key in known.items() if name not in names]
    return add_predictors(archive.drop_vars(unwanted) if unwanted else archive, added)
