"""The facts here are those of the data's own descriptions."""

import numpy as np
import pytest

import bestmember as bm
from bestmember.archive.layout import valid_time
from bestmember.public import loaders
from bestmember.public.catalogue import get_data_set
from bestmember.public.download import fetch


def test_magdeburg(mirror, tmp_path):
    archive = loaders.load_magdeburg(mirror, tmp_path)
    assert (archive.sizes["member"], archive["lead"].data.tolist()) == (51, [24, 48])
    interpolated = valid_time(archive).sel(lead=48) == np.datetime64("2012-04-25T12")
    assert archive["forecast"].sel(lead=48, init=interpolated).isnull().all()
    # Both leads must verify against the same reading.
    one, two = (
        archive["observed"].data[0, part, i] for i, part in enumerate((np.s_[1:], np.s_[:-1]))
    )
    assert np.nanmax(np.abs(one - two)) == 0


def test_washington(mirror, tmp_path):
    archive = loaders.load_washington(mirror, tmp_path)
    assert [archive.sizes[dim] for dim in ("location", "init", "member")] == [969, 52, 8]
    assert archive["elevation"].min() > -500
    assert float(archive["observed"].mean()) == pytest.approx(3, abs=5)


def test_monsoon(mirror, tmp_path):
    archive = loaders.load_monsoon(mirror, tmp_path)
    assert [archive.sizes[dim] for dim in ("init", "member", "lead")] == [517, 51, 10]
    # The nominal dates are right only if each valid day has one reading, whatever the lead.
    readings = archive["observed"].isel(location=0).groupby(valid_time(archive).rename("day"))
    assert float((readings.max() - readings.min()).max()) == 0


def test_laser(mirror, tmp_path):
    intensity = loaders.load_laser(mirror, tmp_path)["intensity"]
    assert (intensity.size, intensity.min(), intensity.max()) == (10_093, 0, 255)


def test_falling_creeks_other_weather_is_what_the_general_reader_finds(mirror, tmp_path):
    files = get_data_set("falling_creek").list_files()
    names = list(files)
    *forecasts, station = fetch({n: files[n] for n in (names[0], *names[-3:])}, mirror, tmp_path)
    found = bm.read_archive(forecasts, variable="tmp2m", predictors=["rh2m", "dswrfsfc"])
    found = found.sel(lead=slice(240)).expand_dims("location")
    archive = loaders._add_other_weather(found[["forecast"]], forecasts, station)
    archive["best_guess"] = archive["forecast"].isel(member=0)
    for target, column in {"humidity": "rh2m", "shortwave": "dswrfsfc"}.items():
        own = loaders.retarget_falling_creek(archive, target)
        np.testing.assert_allclose(own["forecast"], found[f"predictor_{column}"], rtol=1e-6)
        assert own["predictor_temperature"].equals(archive["forecast"])
    # In Virginia the sun is down from 00 to 06 UTC, and high from 12 to 18.
    sunlight = own["observed"].isel(init=0, location=0)
    assert sunlight.sel(lead=30) < 10 and sunlight.sel(lead=42) > 50
