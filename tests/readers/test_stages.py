"""The three stages: adding a format, staying lazy, and explaining what was done."""

import json

import pandas as pd
import xarray as xr

from bestmember import read_archive
from bestmember.readers.assembly import assembling
from bestmember.readers.formats import opening
from bestmember.readers.formats.contents import Format, Table
from bestmember.readers.reading import account_of


def test_a_new_format_is_one_entry_in_the_table(tmp_path, monkeypatch):
    def read(path, options, log):
        return Table(str(path), pd.DataFrame(json.loads(path.read_text()), dtype=object), ",", [])

    entry = Format((".json",), lambda start: start.startswith(b"{"), read)
    monkeypatch.setattr(opening, "FORMATS", (entry, *opening.FORMATS))
    columns = {"Issued": ["31.01.2024"], "step": ["1 day"], "t2m (K)": ["274.65"]}
    (tmp_path / "a.json").write_text(json.dumps(columns))
    found = read_archive(tmp_path / "a.json", to_units="degC")["forecast"]
    assert found.sel(init="2024-01-31", lead=24).item() == 1.5


def test_a_large_archive_stays_on_disk_and_reads_the_same(small, tmp_path, monkeypatch):
    monkeypatch.setattr(assembling, "IN_MEMORY_BYTES", 100)
    for index in range(3):
        small.isel(init=[index]).to_netcdf(tmp_path / f"{index}.nc")
    archive = read_archive(tmp_path)
    assert not archive.variables["forecast"]._in_memory
    some = {"init": [2, 0], "member": 1}
    xr.testing.assert_equal(archive.isel(some), small.isel(some))


def test_the_explanation_of_a_reading(read_text):
    table = "issued,step,m1,m2,obs (C) / 2024-01-31,24,1,,3 / 2024-01-31,48,1,2,"
    assert account_of(read_text(table)).splitlines() == [
        "Read a table whose columns are separated by commas.",
        "Times in `issued` with no zone were read as UTC. If not, give --timezone.",
        "`issued` is the start of the forecast.",
        "The leads have no unit, and were read as hours. If not, give --lead-units.",
        "Each of the columns m1, m2 is a member.",
        "`obs (C)` is the observation.",
        "`forecast` has no unit, and was taken to be in degC like the rest.",
        "The archive holds",
        "  1 start: 2024-01-31 00:00 UTC",
        "  2 members",
        "  2 leads: 24 to 48 hours",
        "  values in degC",
        "  2 cases: 1 with members missing, 0 with no forecast",
        "  1 of them with both a forecast and an observation",
    ]
