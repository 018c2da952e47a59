"""What a twin experiment measures if its ensembles are not dressed by `best-member`."""

import numpy as np
import pytest

from bestmember.archive.layout import make_archive
from bestmember.chain.fit import fit_quietly
from bestmember.twin.cases import measure_regimes


def test_the_width_of_another_method_is_that_of_its_own_forecasts():
    # The members are +/- 1 in half of the cases and +/- 3 in the others, and `raw` adds nothing.
    rng = np.random.default_rng(0)
    members = np.tile([[-1.0, 1.0], [-3.0, 3.0]], (20, 1)).reshape(1, 40, 2, 1).repeat(2, -1)
    noise = rng.normal(0, 5, (2, 1, 40, 2))
    archive = make_archive(members, *noise, init=range(40), lead=[1, 2], replicate=[0])
    models = (fit_quietly(archive, method) for method in ("best-guess", "raw"))
    regimes = measure_regimes(archive, *models, lead=2, seed=0)
    assert regimes["hybrid_width"].data.ravel() == pytest.approx([1, 3])
