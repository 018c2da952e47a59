import numpy as np
import pytest

from bestmember.archive.layout import make_archive
from bestmember.errors import InputError, InputWarning
from bestmember.perturbations.linearity import linearity

LATITUDES = np.array([80.0, 60, 40, 20, 0])


def theta(plus, minus, weights=1.0):
    def norm(field):
        return np.sqrt((weights * field**2).sum())

    return 2 * norm(plus + minus) / (norm(plus) + norm(minus))


@pytest.fixture
def grid(rng):
    values = rng.normal(size=(5, 4, 2, 5, 1))
    return make_archive(values, init=[0, 1], lead=[24], latitude=LATITUDES, longitude=range(4))


def departures(archive, a, b, **where):
    forecast = archive["forecast"].isel(lead=0, **where)
    return [(forecast.isel(member=m) - forecast.isel(member=0)).to_numpy() for m in (a, b)]


def test_a_regular_grid_is_weighted_by_the_cosine_of_latitude(grid):
    found = linearity(grid)
    assert found["theta"].dims == ("init", "twin", "lead")
    expected = theta(*departures(grid, 3, 4, init=1), np.cos(np.radians(LATITUDES))[:, None])
    assert found["theta"].sel(init=1, twin="3 & 4").item() == pytest.approx(expected)
    reordered = linearity(grid.transpose("member", "longitude", "lead", "init", "latitude"))
    np.testing.assert_allclose(reordered["theta"], found["theta"])


def test_a_reduced_grid_shares_a_bands_area_among_its_points(rng):
    archive = make_archive(rng.normal(size=(12, 1, 3, 1)), init=[0], lead=[24], point=range(12))
    archive = archive.assign_coords(latitude=("point", [60.0] * 4 + [0.0] * 8))
    # The bands reach from 90 to 30 and from 30 to -30 degrees: areas 1/2 and 1, so equal cells.
    expected = theta(*departures(archive, 1, 2))
    assert linearity(archive)["theta"].item() == pytest.approx(expected)


def test_latitudes_pairing_and_pooling_can_be_chosen(grid):
    found = linearity(grid, latitudes=(90, 50), pairing="halves", pool_starts=True)
    weights = np.cos(np.radians(LATITUDES[:2]))[:, None, None]
    expected = theta(*departures(grid, 2, 4, latitude=slice(2)), weights)
    assert found["theta"].sel(twin="2 & 4").item() == pytest.approx(expected)


def test_one_station_is_pooled_over_starts_about_its_best_guess():
    forecast = np.array([[13.0, 9], [20, 20], [np.nan, 0]])[..., None]
    found = linearity(make_archive(forecast, None, [[10.0], [20], [30]], init=range(3), lead=[6]))
    assert found["theta"].item() == 1
    assert found.attrs == {"control": "the best guess", "norm": "one point, pooled over 3 starts"}


def test_the_control_may_be_any_member_and_other_dimensions_are_carried(grid):
    moved = grid.isel(member=[1, 2, 0, 3, 4]).expand_dims(level=[500, 850])
    found = linearity(moved, control="0")["theta"]
    np.testing.assert_allclose(found.sel(level=850), linearity(grid)["theta"])


def test_members_that_never_were_twins_draw_a_warning(grid):
    with pytest.warns(InputWarning, match="equal and opposite"):
        linearity(grid.assign_coords(lead=[0.0]))


@pytest.mark.parametrize(
    ("change", "options", "message"),
    [
        (lambda a: a.isel(member=slice(4)), {}, "unperturbed"),
        (lambda a: a.isel(member=slice(4)), {"control": 0}, "3 members"),
        (lambda a: a.isel(member=[0]), {}, "0 members"),
        (lambda a: a, {"control": "best_guess"}, "Choose from 0, 1"),
        (lambda a: a, {"latitudes": (-50, -10)}, "from 0 to 80"),
        (lambda a: a * 0, {}, "No pair departs"),
        (lambda a: a.isel(latitude=0, longitude=0, init=[0]), {}, "no norm"),
    ],
)
def test_what_has_no_twin_statistics_is_refused(grid, change, options, message):
    with pytest.raises(InputError, match=message):
        linearity(change(grid), **options)
