"""Whether the dressed forecasts are too wide or too narrow in the calmest and wildest cases."""

import numpy as np
import xarray as xr

from bestmember.archive.layout import variable


def widths_by_regime(
    archive: xr.Dataset, best_guess_model: xr.Dataset, hybrid_model: xr.Dataset, lead: float
) -> xr.Dataset:
    """Widths and errors in the quarters of cases with the least and the most ensemble spread."""
    at_lead = archive.sel(lead=lead, method="nearest").load().astype(np.float64)
    variance = at_lead["forecast"].var("member")
    low, high = (variance.quantile(q, "init").drop_vars("quantile") for q in (0.25, 0.75))
    inside = xr.concat([variance <= low, variance >= high], "regime")

    def error_variance(model: xr.Dataset) -> xr.DataArray:
        errors = model["error"].sel(lead=lead, method="nearest")
        return (errors.isel(variable=0) if "variable" in errors.dims else errors).var("case")

    squared_error = (at_lead["best_guess"] - at_lead["observed"]) ** 2
    fields = {
        "best_guess_error": (squared_error, "root mean square error of the best guess"),
        "best_guess_width": (error_variance(best_guess_model), "s.d. of the dressed best guess"),
        "hybrid_width": (variance + error_variance(hybrid_model), "root mean hybrid variance"),
    }
    dims = ("regime", "replicate")
    return xr.Dataset(
        {
            name: variable(dims, square.where(inside).mean("init").transpose(*dims) ** 0.5, text)
            for name, (square, text) in fields.items()
        },
        {
            "regime": ("regime", ["predictable", "unpredictable"], {"long_name": "regime"}),
            "replicate": archive["replicate"].variable,
        },
    )
