import numpy as np
import pytest

from bestmember.dressing.mixtures import ErrorPools, Resampled
from bestmember.studies.rank_dressing.climate import compute_tail_probabilities
from bestmember.studies.rank_dressing.experiment import run_experiment, sweep_half_width

SMALL = {
    "training_cases": 500,
    "test_cases": 500,
    "replicates": 2,
    "rank_weights": "beta",
    "seed": 0,
}


@pytest.mark.parametrize("by_rank", [False, True])
def test_tail_probabilities_are_those_of_every_member_with_every_error(by_rank):
    rng = np.random.default_rng(0)
    centres, errors = rng.normal(size=(40, 3, 1)), rng.normal(0.5, size=(3, 1, 25))
    errors[1, :, 10:] = np.nan
    weights, pools = ([0.2, 0.5, 0.3], [0, 1, 2]) if by_rank else ([1.0] * 3, [0] * 3)
    mixture = Resampled(
        centres=centres,
        weights=np.reshape(weights, (1, 3, 1)),
        pool=np.reshape(pools, (1, 3, 1)),
        errors=ErrorPools(errors if by_rank else errors[:1]),
    )
    dressed = [(centres[:, k] + errors[pool]).ravel() for k, pool in enumerate(pools)]
    shares = [[np.mean(abs(x[~np.isnan(x)]) > limit) for limit in (1, 3)] for x in dressed]
    expected = np.average(shares, axis=0, weights=weights)
    np.testing.assert_allclose(compute_tail_probabilities(mixture, np.array([1, 3])), expected)


def test_the_sweep_repeats_the_experiment_at_the_other_half_widths():
    sweep = sweep_half_width({"mean": 0.3, "half_width": 0.15}, 3, ensemble_sizes=[4], **SMALL)
    assert sweep["half_width"].to_numpy().tolist() == [0, 0.3]
    widest = {"mean": 0.3, "half_width": 0.3}
    alone = run_experiment("underdispersive", widest, ensemble_sizes=[4], draws=5, **SMALL)
    for name in ("excess_kurtosis", "tail_ratio"):
        np.testing.assert_array_equal(sweep[name].sel(half_width=0.3), alone[name])
