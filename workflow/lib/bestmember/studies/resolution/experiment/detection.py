"""What the paper's few cases could have detected: its own test, on many samples of its size."""

import xarray as xr

from bestmember.studies.resolution.experiment.prediction_systems import PAPER_CASES
from bestmember.studies.resolution.experiment.skill import hours_gained
from bestmember.verification.alignment import along
from bestmember.verification.improvement import mann_whitney
from bestmember.verification.resampled import Resampler

#: The paper takes two distributions of scores to differ at this p-value or less (section 2.2).
LEVEL = 0.1

# The paper's comparisons: season, region, size of the sample, and the two systems.
_COMPARISONS = [
    *(
        (season, region, PAPER_CASES[season], "HEPS", "EPS")
        for season in ("summer", "winter")
        for region in ("ring", "sector")
    ),
    *(
        ("winter", "ring", PAPER_CASES["centres"], *pair)
        for pair in [
            ("HEPS", "MCEPS"),
            ("HEPS-bias", "HCG"),
            ("HEPSG", "MCEPSG"),
            ("HEPSG", "EPSG"),
        ]
    ),
]


def samples(scores: xr.DataArray, cases: int) -> xr.DataArray:
    """The cases cut into runs of so many consecutive days, along `sample`."""
    runs = scores.drop_vars("init").coarsen(init=cases, boundary="trim")
    return runs.construct(init=("sample", "init"))


def rmw_values(scores: xr.DataArray) -> xr.DataArray:
    """HEPS tested against EPS, in percent: on `all` cases, and typically at the `paper`'s size."""

    def test(part: xr.DataArray) -> xr.DataArray:
        return 100 * mann_whitney(*(part.sel(system=name, drop=True) for name in ("HEPS", "EPS")))

    typical = {
        season: test(samples(scores.sel(season=season, drop=True), PAPER_CASES[season])).median(
            "sample"
        )
        for season in scores["season"].to_numpy().tolist()
    }
    return along("tested", {"paper": along("season", typical), "all": test(scores)})


def detected(brier: xr.DataArray, resampler: Resampler) -> xr.DataArray:
    """The resampled fraction of samples in which the test tells two systems' Brier scores apart.

    Each event is tested by itself, as in the paper.
    """
    fractions = {}
    for season, region, cases, one, other in _COMPARISONS:
        runs = samples(
            brier.sel(season=season, region=region, system=[one, other], drop=True), cases
        )
        p = mann_whitney(*(runs.sel(system=name, drop=True) for name in (one, other)))
        label = f"{cases} cases: {one} and {other}, {region}"
        fractions[label] = resampler.means((p <= LEVEL).mean("event"), over="sample")
    sizes = [cases for _, _, cases, _, _ in _COMPARISONS]
    return along("contest", fractions).assign_coords(sample_size=("contest", sizes))


def gain_in_samples(brier: xr.DataArray) -> xr.DataArray:
    """The hours gained by HEPS in each sample of the paper's size; NaN pads the shorter rows."""
    ring = brier.sel(region="ring", drop=True).sum("event", skipna=False)
    seasons = {n: "summer" if sample == "summer" else "winter" for sample, n in PAPER_CASES.items()}
    gains = {
        cases: hours_gained(samples(ring.sel(season=season, drop=True), cases).mean("init"))
        for cases, season in seasons.items()
    }
    longest = max(gain.sizes["sample"] for gain in gains.values())
    padded = {n: gain.pad(sample=(0, longest - gain.sizes["sample"])) for n, gain in gains.items()}
    return along("cases", padded).assign_coords(sample_season=("cases", list(seasons.values())))
