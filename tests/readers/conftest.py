from pathlib import Path

import numpy as np
import pytest

from bestmember import read_archive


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


@pytest.fixture
def write_grib(tmp_path):
    """Write constant GRIB 2 fields, started on 2024-03-01, from (value, keys)."""
    eccodes = pytest.importorskip("eccodes")

    def write(name, *fields, sample="regular_ll_sfc_grib2"):
        (tmp_path / name).parent.mkdir(exist_ok=True)
        with (tmp_path / name).open("wb") as file:
            for value, keys in fields:
                message = eccodes.codes_grib_new_from_samples(sample)
                for key, setting in {"dataDate": 20240301, "dataTime": 0, **keys}.items():
                    eccodes.codes_set(message, key, setting)
                size = eccodes.codes_get_size(message, "values")
                eccodes.codes_set_values(message, np.full(size, float(value)))
                eccodes.codes_write(message, file)
                eccodes.codes_release(message)
        return tmp_path / name

    return write


@pytest.fixture
def rain():
    """The keys of one member's total over a range of steps, such as `0-6`."""

    def keys(steps, number=1, centre="kwbc"):
        template = {"centre": centre, "productDefinitionTemplateNumber": 11, "number": number}
        return template | {"shortName": "tp", "stepType": "accum", "stepRange": steps}

    return keys


@pytest.fixture
def read_text(tmp_path, monkeypatch):
    """Read tables given as text or bytes. ` / ` ends a line."""
    monkeypatch.chdir(tmp_path)

    def written(name, content):
        data = content.replace(" / ", "\n").encode() if isinstance(content, str) else content
        Path(name).write_bytes(data)
        return name

    def reading(*tables, obs=None, name="f{}.csv", **options):
        files = [written(name.format(number), table) for number, table in enumerate(tables)]
        obs = written("obs.csv", obs) if isinstance(obs, str) else obs
        return read_archive(files, obs=obs, **options)

    return reading
