"""What the figures and claims of a twin experiment say about their system and settings."""

import numpy as np
import xarray as xr


def describe_method(method: str) -> str:
    """Return a sentence that names the hybrid ensemble's method, or "" if it is the paper's."""
    if method == "best-member":
        return ""
    return f"The hybrid ensemble is made by the method {method}, not by the paper's."


def describe_system(name: str) -> str:
    """Return the note under the title of each figure of the system `name`."""
    return f"{name}: a simulated system, not the paper's."


def describe_redrawing(archive: xr.Dataset) -> str:
    """Say what share of the starts got new noise because the model blew up from them, or ""."""
    if not (share := archive.attrs.get("redrawn_share")):
        return ""
    return (
        f"The noise of {100 * share:.2g}% of the starts was drawn again, because the model "
        "ran off toward infinity from them."
    )


def describe_doubts(
    name: str, archive: xr.Dataset, *, bin_width: float, observation_noise: float, method: str
) -> str:
    """Word the caveats on the verdicts for the system `name`, or return "" if there are none.

    They name a method other than the paper's, starts whose noise was drawn again, and a bin width
    or noise above the truth's standard deviation. `archive` holds the validation forecasts, and the
    keywords are the system's settings of those names.
    """
    spread = float(archive["observed"].astype(np.float64).std(["init", "lead"]).min())
    too_large = [
        f"`systems.{name}.{key}` ({value:g})"
        for key, value in {"bin_width": bin_width, "observation_noise": observation_noise}.items()
        if value > spread
    ]
    doubts = [describe_method(method), describe_redrawing(archive)]
    if too_large:
        doubts.append(
            f"The scored variable has a standard deviation of only {spread:.2g}, which is below "
            f"{' and '.join(too_large)}. Choose smaller values, unless the truth has come to rest."
        )
    text = " ".join(filter(None, doubts))
    return text and f"{name}: {text}"
