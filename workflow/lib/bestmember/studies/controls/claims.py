"""Roulston and Smith's conclusion: the ensemble knows how predictable each state is."""

import xarray as xr

from bestmember.claims.estimates import least
from bestmember.claims.verdicts import Claims, Kind
from bestmember.studies.controls.experiment import SCORES, gain_over


def split_of_the_gain(
    claims: Claims, controls: xr.Dataset, leads: slice, when: str, kind: Kind = "finding"
) -> None:
    """The hybrid's gain in two parts, as means over the `leads` that `when` puts in words."""
    claims = claims.about("Section 5", "figS1_gain_split")
    several = controls.sizes.get("location", 1) > 1
    when += ", at the station where it is least" * several

    def gain(score: str, *systems: str) -> xr.DataArray:
        return gain_over(controls, *systems).sel(score=score, lead=leads).mean("lead")

    for score in SCORES:
        claims.above(
            f"spread_adds_skill_{score}",
            "The ensemble tells how predictable each state is: the hybrid beats its own mean "
            f"dressed with static errors (gain in the {score} score {when})",
            least(gain(score, "ensemble-mean")),
            kind=kind,
            finding="spread_adds_skill_ignorance",
        )
    claims.above(
        "averaging_gain",
        "The rest of the gain comes from averaging: the dressed mean over the dressed best guess "
        f"(bits {when})",
        least(gain("ignorance", "best-guess", "ensemble-mean")),
        kind="check",
    )
    claims.above(
        "hybrid_beats_climatology",
        "The hybrid still beats climatology at the longest lead (bits)",
        least(gain_over(controls, "climatology").sel(score="ignorance").isel(lead=-1)),
        kind="check",
    )
