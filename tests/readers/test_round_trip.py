"""Any archive, written in any supported layout, reads back equal."""

import numpy as np
import pandas as pd
import pytest
import xarray as xr

from bestmember import make_archive, read_archive, save

pytestmark = pytest.mark.filterwarnings("error::bestmember.InputWarning")

NAMES = {
    "init": ["init", "reftime", "Issued", "forecast_reference_time"],
    "lead": ["lead", "step", "fhour", "leadtime"],
    "member": ["member", "number", "realization", "ENS"],
    "location": ["location", "station", "site"],
    "observed": ["observed", "obs", "t2m_obs"],
    "best_guess": ["best_guess", "hres"],
}
DATES = ["%Y-%m-%dT%H:%MZ", "%Y%m%d%H", "%d.%m.%Y %H:%M", "%d %b %Y %H:%M"]
DIALECTS = [{}, {"sep": ";", "decimal": ","}, {"sep": "\t", "encoding": "utf-16"}, {"quoting": 1}]


def pick(rng, choices):
    return choices[rng.integers(len(choices))]


def any_archive(rng):
    """Uneven starts and leads, gaps, and one observation for each valid time."""
    stations = ["Ayr", "Genève", "St. Mary's, Scilly"][: rng.integers(1, 4)]
    starts, leads = (np.sort(rng.choice(20, rng.integers(1, 5), replace=False)) for _ in "ab")
    members = rng.integers(2, 13)
    runs = rng.normal(10, 5, (len(stations), len(starts), members + 1, len(leads))).round(2)
    runs[:, :, 2:][rng.random(runs[:, :, 2:].shape) < 0.1] = np.nan
    truth = rng.normal(10, 5, (len(stations), 40)).round(2)
    return make_archive(
        runs[:, :, 1:],
        truth[:, starts[:, None] + leads],
        runs[:, :, 0],
        init=np.datetime64("2023-12-29", "ns") + starts * np.timedelta64(6, "h"),
        lead=6 * leads,
        location=stations,
    )


def rename_at_random(data, rng):
    present = data.columns if isinstance(data, pd.DataFrame) else data.variables
    names = {name: pick(rng, NAMES[name]) for name in NAMES if name in present}
    return data.rename(columns=names) if isinstance(data, pd.DataFrame) else data.rename(names)


def as_csv(table, path, rng):
    table = (
        rename_at_random(table, rng)
        .sample(frac=1, random_state=rng)
        .sample(frac=1, axis=1, random_state=rng)
    )
    table.to_csv(path, index=False, date_format=pick(rng, DATES), **pick(rng, DIALECTS))
    return path


def as_netcdf(dataset, path, rng):
    dataset = rename_at_random(dataset, rng)
    dataset.transpose(*rng.permutation(list(dataset.dims))).to_netcdf(path)
    return path


def rows(archive):
    return archive.to_dataframe().reset_index()


def with_valid_times(table):
    return table.assign(valid=table["init"] + pd.to_timedelta(table["lead"], "h"))


def observations(archive):
    table = with_valid_times(rows(archive[["observed"]]))
    return table[["valid", "location", "observed"]].drop_duplicates()


def own_file(archive, folder, rng):
    save(archive, folder / "a.nc")
    return read_archive(folder / "a.nc")


def netcdf(archive, folder, rng):
    return read_archive(as_netcdf(archive, folder / "a.nc", rng))


def netcdf_for_each_label(archive, folder, rng):
    dim = pick(rng, ["init", "lead", "location"])
    for index in range(archive.sizes[dim]):
        as_netcdf(archive.isel({dim: [index]}), folder / f"{index}.nc", rng)
    return read_archive(folder)


def netcdf_and_observations(archive, folder, rng):
    series = observations(archive).set_index(["valid", "location"]).to_xarray()
    return read_archive(
        as_netcdf(archive.drop_vars("observed"), folder / "a.nc", rng),
        obs=as_netcdf(series, folder / "obs.nc", rng),
    )


def long_table(archive, folder, rng):
    table = with_valid_times(rows(archive)).drop(columns=pick(rng, ["init", "lead", "valid", []]))
    return read_archive(as_csv(table, folder / "a.csv", rng))


def wide_table(archive, folder, rng):
    members = archive["forecast"].to_dataset("member")
    wide = members.rename({number: f"m{number}" for number in members})
    table = rows(wide.assign(archive[["observed", "best_guess"]]))
    return read_archive(as_csv(table, folder / "a.csv", rng))


def table_for_each_start_and_observations(archive, folder, rng):
    for index, (_, table) in enumerate(rows(archive.drop_vars("observed")).groupby("init")):
        as_csv(table, folder / f"run{index}.csv", rng)
    obs = as_csv(observations(archive), folder / "obs.csv", rng)
    return read_archive(folder / "run*.csv", obs=obs)


@pytest.mark.parametrize("seed", range(8))
@pytest.mark.parametrize(
    "layout",
    [
        own_file,
        netcdf,
        netcdf_for_each_label,
        netcdf_and_observations,
        long_table,
        wide_table,
        table_for_each_start_and_observations,
    ],
)
def test_round_trip(layout, seed, tmp_path):
    rng = np.random.default_rng([seed, *layout.__name__.encode()])
    archive = any_archive(rng)
    xr.testing.assert_equal(layout(archive, tmp_path, rng), archive)
