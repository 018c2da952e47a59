"""Fit a dressing method to an archive of past forecasts and their verifications."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

import numpy as np
import xarray as xr

from bestmember import averages
from bestmember.archive.layout import check_archive, described
from bestmember.archive.series import Fields, Series, map_series
from bestmember.dressing.methods import method_named
from bestmember.dressing.options import Options
from bestmember.errors import InputError


def fit(archive: xr.Dataset, method: str = "best-member", **options: Any) -> xr.Dataset:
    """A model for `dress` and `score`, as a dataset that can be saved as NetCDF.

    The keywords are the fields of `bestmember.dressing.options.Options`.
    """
    check_archive(archive, observed=True)
    chosen, dresser = Options(method, **options), method_named(method)
    archive = first_members(archive, chosen.members)

    def fit_series(series: Series) -> Fields:
        bias = _bias(series) if chosen.remove_bias else {}
        unbiased = without_bias(series, {name: field.data for name, field in bias.items()})
        verified = ~np.isnan(series.observed) & ~np.isnan(series.forecast).all(1)
        return {
            **dresser.fit(unbiased, chosen),
            **bias,
            "training_cases": described("space", verified.sum(0), "verified training forecasts"),
        }

    model = map_series(fit_series, archive, across=chosen.across, description="Fitting")
    if not model["training_cases"].any():
        raise InputError("No training forecast has an observation, so there is nothing to fit.")
    starts = archive["init"]
    attrs = {**starts.attrs, "long_name": "start of the training forecast"}
    return model.assign_coords(case=("case", starts.to_numpy(), attrs)).assign_attrs(
        title=f"Model for {method} dressing",
        method=method,
        options=chosen.to_json(),
        ensemble_size=archive.sizes["member"],
        forecast_units=archive["forecast"].attrs.get("units", "1"),
    )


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
