import numpy as np
import pytest


@pytest.fixture
def small(weather):
    """Two stations, three starts late in a month, three members and two leads."""
    archive = weather(days=3, members=3, leads=2, stations=("Genève", "Oslo")).round(2)
    archive = archive.assign_coords(init=archive["init"] + np.timedelta64(20, "D"))
    # One observation for each valid time.
    archive["observed"][:, :-1, 1] = archive["observed"].data[:, 1:, 0]
    return archive


@pytest.fixture
def long_table(small):
    table = small[["forecast", "observed"]].to_dataframe().reset_index()
    return table[["init", "lead", "member", "forecast", "observed", "location"]]


@pytest.fixture
def assert_same(small):
    def check(archive, names=("forecast", "observed"), atol=1e-9):
        for name in names:
            np.testing.assert_allclose(
                archive[name].transpose(*small[name].dims), small[name], atol=atol
            )
        for name in ("init", "lead", "location"):
            assert (
                archive[name].data.tolist() == small[name].data.astype(archive[name].dtype).tolist()
            )

    return check
