"""Choose and screen the predictors for a fit, match them to a model, and say what they gained."""

import json
from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import xarray as xr

from bestmember.archive.predictors import find_predictors, keep_predictors
from bestmember.dressing.leaks import measure_unexplained
from bestmember.dressing.methods import METHODS, Method
from bestmember.dressing.options import Options
from bestmember.dressing.sampled_stations import sample_series
from bestmember.errors import warn
from bestmember.readers.interpret.units import convert_units, is_convertible

# A predictor is refused if it leaves less than these shares of the error: on its own, as a copy of
# the observation does, or together with the ensemble, as a copy of the error does.
_LEAK_ALONE, _LEAK_TOGETHER = 0.25, 0.03
_SUSPECT = 0.3  # the share, together with the ensemble, below which there is a warning


def choose_predictors(
    archive: xr.Dataset, options: Options, method: Method
) -> tuple[xr.Dataset, Options, list[str]]:
    """Choose the predictors that a fit may use, leaving out any that gives the observation away.

    Parameters
    ----------
    archive
        Training forecasts with their observations.
    options
        The user's options. If they name no predictors, all that the archive carries are taken.
    method
        The method. If it does not use predictors, none is kept.

    Returns
    -------
    The archive and the options with just those predictors, and a warning for each doubtful one.
    """
    names = find_predictors(archive) if options.predictors is None else options.predictors
    archive = keep_predictors(archive, names)
    kept, remarks = [], []
    if names and "predictors" in method.uses_options:
        sample = sample_series(archive, options.across)
        for name in names:
            alone, left = measure_unexplained(sample, name)
            if alone >= _LEAK_ALONE and left >= _LEAK_TOGETHER:
                kept.append(name)
            if left < _SUSPECT:
                verdict = "may be" if name in kept else "was left out, since it seems to be"
                remarks.append(
                    f"The predictor `{name}` removes {1 - left:.0%} of the forecast's error. It "
                    f"{verdict} the observation in disguise. A predictor must be known when the "
                    "forecast is issued."
                )
    return keep_predictors(archive, kept), replace(options, predictors=tuple(kept) or None), remarks


def describe_predictors(archive: xr.Dataset, options: Options) -> dict[str, str]:
    """Return a model's attribute `predictor_units`, or nothing if it was offered no predictor.

    The attribute names every predictor that was offered, used or not, so that a later file of the
    same layout is read in the same way.

    Parameters
    ----------
    archive, options
        The training forecasts and the options, as the user gave them.
    """
    if options.predictors is not None:
        archive = keep_predictors(archive, options.predictors)
    units = {
        name: archive[key].attrs.get("units", "1") for name, key in find_predictors(archive).items()
    }
    return {"predictor_units": json.dumps(units, ensure_ascii=False)} if units else {}


def align_predictors(archive: xr.Dataset, model: xr.Dataset, options: Options) -> xr.Dataset:
    """Keep the predictors that a model was fitted with, in the units that it was fitted on.

    One whose unit cannot be converted is dropped with a warning, and so counts as missing.

    Parameters
    ----------
    archive
        The forecasts.
    model, options
        The model, and the options that it stores.
    """
    archive = keep_predictors(archive, options.predictors or (), required=False)
    fitted = json.loads(model.attrs.get("predictor_units", "{}"))
    for name, key in find_predictors(archive).items():
        values = archive[key]
        given, wanted = values.attrs.get("units", "1"), fitted.get(name, "1")
        if given == wanted or "1" in (given, wanted):
            continue
        if is_convertible(given, wanted):
            converted = values.copy(data=convert_units(values.to_numpy(), given, wanted))
            archive = archive.assign({key: converted.assign_attrs(units=wanted)})
        else:
            warn(f"The predictor `{name}` is in {given}, and the model needs it in {wanted}.")
            archive = archive.drop_vars(key)
    return archive


def list_gains(model: xr.Dataset) -> Iterator[tuple[str, str, float, float]]:
    """Yield each predictor's name, its uses, its gain and that gain's error, the best first.

    Parameters
    ----------
    model
        The result of `fit`. The uses are empty, and the gain is 0, for one that it does not use.
    """
    found = dict.fromkeys(json.loads(model.attrs.get("predictor_units", "{}")), ("", 0.0, 0.0))
    if "predictor_gain" in model.coords:
        columns = (
            model[f"predictor{end}"].values.tolist() for end in ("", "_use", "_gain", "_gain_error")
        )
        found |= {
            name: (use, gain, error) for name, use, gain, error in zip(*columns, strict=True) if use
        }
    for name in sorted(found, key=lambda name: -np.nan_to_num(found[name][1])):
        yield name, *found[name]


def format_gains(model: xr.Dataset) -> list[str]:
    """Say in lines of text what each of a model's predictors gained; no lines if it has none.

    Parameters
    ----------
    model
        The result of `fit`.
    """
    if model.attrs["method"] not in METHODS:
        return []  # a plug-in may use them, and does not say how
    lines = [
        f"- {name}: " + (f"{gain:+.1%} ± {error:.1%}, in the {uses}" if uses else "not used")
        for name, uses, gain, error in list_gains(model)
    ]
    heading = "Predictors, each with its cross-validated gain in CRPS over a morning without it:"
    return [heading, *lines] if lines else []
