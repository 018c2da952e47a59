"""What the paper's few cases could have detected, found by testing many samples of their size."""

import xarray as xr

from bestmember.studies.resolution.experiment.prediction_systems import PAPER_CASES
from bestmember.studies.resolution.experiment.skill import compute_gain_hours
from bestmember.verification.alignment import along
from bestmember.verification.bootstrap import Resampler
from bestmember.verification.improvement import mann_whitney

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


def _cut_samples(scores: xr.DataArray, cases: int) -> xr.DataArray:
    """Cut the cases into samples of this many consecutive days, along `sample`."""
    samples = scores.drop_vars("init").coarsen(init=cases, boundary="trim")
    return samples.construct(init=("sample", "init"))


def apply_rank_test(scores: xr.DataArray) -> xr.DataArray:
    """Return the p-value, in per cent, of the Mann-Whitney test of HEPS against EPS.

    `scores` has the dimensions season, system and init. Along `tested`, "all" is the test on all
    cases, and "paper" the median over samples of the paper's size.
    """

    def test(part: xr.DataArray) -> xr.DataArray:
        return 100 * mann_whitney(*(part.sel(system=name, drop=True) for name in ("HEPS", "EPS")))

    typical = {
        season: test(
            _cut_samples(scores.sel(season=season, drop=True), PAPER_CASES[season])
        ).median("sample")
        for season in scores["season"].to_numpy().tolist()
    }
    return along("tested", {"paper": along("season", typical), "all": test(scores)})


def count_detections(brier: xr.DataArray, resampler: Resampler) -> xr.DataArray:
    """Return the share of paper-sized samples in which the rank test tells two systems apart.

    The test is applied to each case's Brier score, for each event by itself, as in the paper. The
    result has the dimensions lead, resample and `contest`, which names the paper's comparisons.
    """
    fractions = {}
    for season, region, cases, one, other in _COMPARISONS:
        samples = _cut_samples(
            brier.sel(season=season, region=region, system=[one, other], drop=True), cases
        )
        p = mann_whitney(*(samples.sel(system=name, drop=True) for name in (one, other)))
        label = f"{cases} cases: {one} and {other}, {region}"
        fractions[label] = resampler.means((p <= LEVEL).mean("event"), over="sample")
    sizes = [cases for _, _, cases, _, _ in _COMPARISONS]
    return along("contest", fractions).assign_coords(sample_size=("contest", sizes))


def compute_sample_gains(brier: xr.DataArray) -> xr.DataArray:
    """Return the hours that HEPS gains over EPS on days 5 to 7, in each paper-sized sample.

    The result has the dimensions `cases` (30, 57 or 39) and `sample`. NaN pads the shorter rows.
    """
    ring = brier.sel(region="ring", drop=True).sum("event", skipna=False)
    seasons = {n: "summer" if sample == "summer" else "winter" for sample, n in PAPER_CASES.items()}
    gains = {
        cases: compute_gain_hours(
            _cut_samples(ring.sel(season=season, drop=True), cases).mean("init")
        )
        for cases, season in seasons.items()
    }
    longest = max(gain.sizes["sample"] for gain in gains.values())
    padded = {n: gain.pad(sample=(0, longest - gain.sizes["sample"])) for n, gain in gains.items()}
    return along("cases", padded).assign_coords(sample_season=("cases", list(seasons.values())))
