"""The rows on our controls, which ask where the hybrid ensemble's gain comes from."""

import xarray as xr

from bestmember.claims.estimates import least
from bestmember.claims.verdicts import Claims
from bestmember.twin.controls.experiment import SCORE_UNITS, SCORE_WORDS, SCORES, gain_over


def add_control_claims(
    claims: Claims, controls: xr.Dataset, leads: slice, when: str, note: str = ""
) -> None:
    """Add rows that split the hybrid's gain in two, and one that sets it against climatology.

    The paper has none of these controls, so each row is an `extension`. Where there are several
    stations, a row gives the station at which the gain is least.

    Parameters
    ----------
    claims
        The rows to add to.
    controls
        The bootstrap summary of climatology, the dressed best guess, the dressed ensemble mean and
        the hybrid ensemble.
    leads
        The leads over which the two parts of the gain are averaged.
    when
        Those leads in words, such as "beyond day 4".
    note
        A sentence to show beside each of the two parts.
    """
    claims = claims.about("Section 5", "figS1_gain_split")
    where = ", at the station where it is least" if controls.sizes.get("location", 1) > 1 else ""

    def mean_gain(score: str, *systems: str) -> xr.DataArray:
        return gain_over(controls, *systems).sel(score=score, lead=leads).mean("lead")

    for score in SCORES:
        claims.above(
            f"spread_adds_skill_{score}",
            "The members' spread and shape add skill: the hybrid ensemble beats the dressed "
            f"ensemble mean (gain in {SCORE_WORDS[score]} {when}{where})",
            least(mean_gain(score, "ensemble-mean")),
            kind="extension",
            finding="spread_adds_skill_ignorance",
            units=SCORE_UNITS[score],
            note=note,
        )
    claims.above(
        "averaging_gain",
        "Averaging the members adds skill: the dressed ensemble mean beats the dressed best guess "
        f"(gain in ignorance {when}{where})",
        least(mean_gain("ignorance", "best-guess", "ensemble-mean")),
        kind="extension",
        units="bits",
        note=note,
    )
    claims.above(
        "hybrid_beats_climatology",
        f"The hybrid ensemble beats climatology at the longest lead (gain in ignorance{where})",
        least(gain_over(controls, "climatology").sel(score="ignorance").isel(lead=-1)),
        kind="extension",
        units="bits",
    )
