"""Fit a dressing method to an archive of past forecasts and their verifications."""

import warnings
from collections.abc import Iterator, Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import xarray as xr

from bestmember import averages
from bestmember.archive.layout import check_archive, described
from bestmember.archive.periods import thinned
from bestmember.archive.series import Fields, Series, each_series, independent_dims, map_series
from bestmember.dressing.methods import AUTO, method_named
from bestmember.dressing.options import Options
from bestmember.errors import InputError, InputWarning

FEWEST_CASES = 50
_SERIES_FOR_AUTO = 8


def fit(archive: xr.Dataset, method: str = "best-member", **options: Any) -> xr.Dataset:
    """A model for `dress` and `score`, as a dataset that can be saved as NetCDF.

    The keywords are the fields of `bestmember.dressing.options.Options`. Each doubt about the fit
    is an `InputWarning`, and a line of the attribute `remarks`. With `auto`, the attribute `method`
    names the choice and `reason` explains it.
    """
    model = fit_quietly(archive, method, **options)
    for remark in model.attrs["remarks"].splitlines():
        warnings.warn(remark, InputWarning, stacklevel=2)
    return model


def fit_quietly(archive: xr.Dataset, method: str = "best-member", **options: Any) -> xr.Dataset:
    """`fit` without the warnings, for experiments that try a method's limits on purpose."""
    check_archive(archive, observed=True)
    chosen, explained = Options(method, **options), {}
    archive = first_members(archive, chosen.members)
    if method == AUTO:
        method, explained["reason"] = _choose(archive, chosen)
        chosen = replace(chosen, method=method)
    dresser = method_named(method)
    if chosen.season_days and not getattr(dresser, "SEASONAL", False):
        raise InputError(
            f"{method} cannot draw its errors by season. Leave the season out, or use best-member."
        )

    def fit_series(series: Series) -> Fields:
        bias = _bias(series) if chosen.remove_bias else {}
        verified = ~np.isnan(series.observed) & ~np.isnan(series.forecast).all(1)
        return {
            **dresser.fit(_less(series, bias), chosen),
            **bias,
            "training_cases": described("space", verified.sum(0), "verified training forecasts"),
        }

    model = map_series(fit_series, archive, across=chosen.across, description="Fitting")
    if not model["training_cases"].any():
        raise InputError("No training forecast has an observation, so there is nothing to fit.")
    starts = archive["init"]
    attrs = {**starts.attrs, "long_name": "start of the training forecast"}
    model = model.assign_coords(case=("case", starts.to_numpy(), attrs)).assign_attrs(
        title=f"Model for {method} dressing",
        method=method,
        options=chosen.to_json(),
        ensemble_size=archive.sizes["member"],
        forecast_units=archive["forecast"].attrs.get("units", "1"),
        **explained,
    )
    own = getattr(dresser, "remarks", lambda _: ())
    return model.assign_attrs(remarks="\n".join([*_remarks(model), *own(model)]))


def first_members(archive: xr.Dataset, members: int | None) -> xr.Dataset:
    """The archive with only its first `members` members, or all of them."""
    if members is None:
        return archive
    if members > archive.sizes["member"]:
        raise InputError(
            f"{members} members are needed, and the forecasts have {archive.sizes['member']}."
        )
    return archive.isel(member=slice(members))


def without_bias(series: Series, fitted: Mapping[str, np.ndarray]) -> Series:
    """The series less the biases in a model, if it has any."""
    if "bias" in fitted:
        series = replace(series, forecast=series.forecast - fitted["bias"])
    if "best_guess_bias" in fitted and series.best_guess is not None:
        series = replace(series, best_guess=series.best_guess - fitted["best_guess_bias"])
    return series


def unbiased(series: Series, options: Options) -> Series:
    """The series less its own biases, if the options ask for that."""
    return _less(series, _bias(series)) if options.remove_bias else series


def _choose(archive: xr.Dataset, options: Options) -> tuple[str, str]:
    from bestmember.dressing.methods.auto import choose

    if options.season_days:
        raise InputError("auto compares methods that have no seasons. Leave the season out.")
    few = thinned(
        archive, dict.fromkeys(independent_dims(archive, options.across), _SERIES_FOR_AUTO)
    )
    sample = each_series(few, options.across)
    return choose((unbiased(series, options) for series in sample), options)


def _less(series: Series, bias: Fields) -> Series:
    return without_bias(series, {name: field.data for name, field in bias.items()})


def _remarks(model: xr.Dataset) -> Iterator[str]:
    cases = model["training_cases"].to_numpy()
    if (cases == 0).any():
        yield (
            f"{(cases == 0).sum():,} of {cases.size:,} leads and stations have no verified "
            "training forecast, and will get no forecast."
        )
    if (fewest := cases[cases > 0].min()) < FEWEST_CASES:
        yield (
            f"The error archive is small: as few as {fewest} verified forecasts, where "
            f"{FEWEST_CASES} or more are wanted. Expect too little probability in the tails."
        )


def _bias(series: Series) -> Fields:
    forecasts = {
        "bias": ("ensemble mean", averages.mean(series.forecast, 1)),
        "best_guess_bias": ("best guess", series.best_guess),
    }
    return {
        name: described(
            "space",
            averages.mean(values - series.observed, 0),
            f"mean of {what} minus verification",
            series.units,
        )
        for name, (what, values) in forecasts.items()
        if values is not None
    }
