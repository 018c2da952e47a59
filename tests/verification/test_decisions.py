"""The one-pass measures of an event, against contingency tables of the resampled cases."""

import numpy as np
import pytest
import xarray as xr

from bestmember.verification import events, value
from bestmember.verification.bootstrap import Resampler, draw_blocks
from bestmember.verification.decisions import decision_scores

RATIOS = [0.125, 0.6]
BLOCKS = np.arange(23) // 5


def measure_by_tables(probability, occurred, over):
    table = value.contingency_table(probability, occurred, over=over)
    return {
        "brier": events.brier_score(probability, occurred, over=over),
        "brier_skill": events.brier_skill_score(probability, occurred, over=over),
        "roc_area": value.roc_area(table),
        "value": value.face_value(table, RATIOS),
        "potential_value": value.potential_value(table, RATIOS),
    }


@pytest.mark.parametrize("pooled", [(), ("location",)])
def test_each_resample_has_the_measures_of_the_cases_that_it_drew(pooled):
    rng, dims = np.random.default_rng(0), ("location", "init", "lead")
    # Probabilities that are all triggers, with many ties, and some equal to a ratio.
    p = rng.choice([0, 0.1, 0.125, 0.3, 0.6, 0.9, 1, np.nan], (3, len(BLOCKS), 4))
    outcome = np.where(rng.random(p.shape) < 0.1, np.nan, rng.random(p.shape) < 0.1 + 0.7 * p)
    outcome[..., 2], outcome[..., 3] = 0, 1
    probability, occurred = (xr.DataArray(a, dims=dims) for a in (p, outcome))
    found = decision_scores(probability, occurred, RATIOS, BLOCKS, Resampler(3, 5), pooled=pooled)
    for number, times in enumerate([np.ones(5), *draw_blocks(5, 3, 5)]):
        drawn = {"init": np.arange(len(BLOCKS)).repeat(times.astype(int)[BLOCKS])}
        wanted = measure_by_tables(probability[drawn], occurred[drawn], ("init", *pooled))
        for name, expected in wanted.items():
            own = found[name].isel(resample=number)
            xr.testing.assert_allclose(own, expected.transpose(*own.dims), atol=1e-12)
    assert found["roc_area"].isel(lead=0).notnull().all()


def test_only_the_estimate_tells_close_probabilities_apart():
    probability = xr.DataArray([0.502, 0.501] * 4, dims="init")
    occurred = xr.DataArray([1, 0] * 4, dims="init")
    found = decision_scores(probability, occurred, [], np.arange(8) // 2, Resampler(2, 0))
    assert found["roc_area"].values.tolist() == [1, 0.5, 0.5]
    assert "value" not in found


def test_cases_in_a_single_block_have_an_estimate_but_no_resamples():
    probability = xr.DataArray([0.9, 0.2, np.nan, np.nan], dims="init")
    occurred = xr.DataArray([1, 0, 1, 0], dims="init")
    found = decision_scores(probability, occurred, [0.5], np.arange(4) // 2, Resampler(5, 0))
    assert found["value"].isel(resample=0) == 1
    assert found.isel(resample=slice(1, None)).to_dataarray().isnull().all()
