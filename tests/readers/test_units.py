import numpy as np
import pytest

from bestmember import InputError
from bestmember.readers.interpret.leads import convert_to_hours
from bestmember.readers.interpret.units import (
    convert_units,
    is_convertible,
    is_unit,
    normalize_units,
)

SPELLINGS = {
    (10, "K", 10): ["K", "kelvin", "Kelvins", "degK", "deg_K", "degrees_K", "°K"],
    (10, "K", 283.15): [
        *("degC", "C", "°C", "ºC", "℃", "Celsius", "deg C", "degrees_Celsius", "centigrade"),
        "K @ 273.15",
    ],
    (50, "degC", 10): ["degF", "F", "°F", "℉", "Fahrenheit", "degrees_F"],
    (10, "km h-1", 36): [
        *("m s-1", "m s**-1", "m s^-1", "m/s", "m.s-1", "m*s-1", "m·s-1", "ms-1", "mps"),
        *("m per s", "meters/second", "metres second-1", "METERS/SECOND", "m / s"),
    ],
    (36, "m s-1", 10): ["km/h", "kmh", "kph", "km hr-1", "kilometers per hour"],
    (10, "km h-1", 18.52): ["knots", "knot", "kt", "kts", "kn", "nmile/h"],
    (10, "m s-1", 4.4704): ["mph", "mile/h", "mi h-1"],
    (10, "Pa", 1000): ["hPa", "hpa", "mb", "mbar", "millibars", "hectopascal", "100 Pa"],
    (10, "mm", 10): ["kg m-2", "kg m**-2", "kg/m2", "kg/m^2", "kg/m²", "millimetres", "1e-3 m"],
    (10, "mm", 1): ["0.1 mm", "0.1mm", "10^-4 m", "10-4 m"],
    (10, "kg m-2", 254): ["in", "inch", "inches", "Inches"],
    (0.001, "mm/day", 86.4): ["kg m-2 s-1", "kg/m2/s", "kg/(m2 s)", "kg m**-2 s**-1", "mm s-1"],
    (24, "mm h-1", 1): ["mm/d", "mm day-1", "mm/(24 h)", "kg m-2 d-1"],
    (1, "l/s", 1000): ["m3 s-1", "m3/s", "m³/s", "m+3 s-1"],
    (1000, "m3 s-1", 28.316846592): ["ft3/s", "ft3 s-1", "feet3/second"],
    (10, "W m-2", 10): ["W/m2", "J m-2 s-1", "watts/meter2", "kg s-3"],
    (10, "m2 s-2", 10): ["m**2 s**-2", "J/kg", "J kg-1", "(m/s)2", "(m/s)^2"],
    (50, "1", 0.5): ["%", "percent", "0.01"],
    (5, "kg kg-1", 0.005): ["g/kg", "g kg-1", "1e-3"],
    (2, "ppb", 2000): ["ppm", "ppmv", "1e-6"],
    (2, "ug m-3", 2): ["µg/m3", "μg m-3", "micrograms/m3"],
    (24, "K h-1", 1): ["degC/day", "K/day", "degree_C d-1"],
    (90, "degree", 90): ["degrees", "degrees_north", "degree_true", "degreesE", "°", "arc_degree"],
    (1, "mol m-2", 0.0004462): ["DU", "dobson"],
    (1, "K m2 kg-1 s-1", 1e-6): ["PVU"],
    (1, "m2 s-2", 9.80665): ["gp m"],
    (1, "days", 365.242198781): ["year", "yr"],
}


@pytest.mark.parametrize(
    ("label", "value", "target", "expected"),
    [(label, *case) for case, labels in SPELLINGS.items() for label in labels],
)
def test_spellings(label, value, target, expected):
    found = convert_units(np.array([value], float), normalize_units(label), target)
    assert found[0] == pytest.approx(expected, rel=1e-12)


@pytest.mark.parametrize("dtype", ["f4", "f8"])
@pytest.mark.parametrize(
    ("value", "source", "target", "expected"),
    [
        (275.15, "K", "degC", 2),
        (32, "degF", "degC", 0),
        (-40, "degC", "degF", -40),
        (0.0123, "m", "mm", 12.3),
        (101325, "Pa", "hPa", 1013.25),
    ],
)
def test_round_values_stay_round(value, source, target, expected, dtype):
    found = convert_units(np.array([value], dtype), source, target)
    assert (found.dtype, found[0]) == (dtype, np.array(expected, dtype))


@pytest.mark.parametrize(
    "pair", [("K", "m"), ("mm", "mm/h"), ("kg", "mm"), ("apples", "K"), ("dBZ", "1"), ("%", "K")]
)
def test_different_kinds_do_not_convert(pair):
    assert not is_convertible(*pair)
    with pytest.raises(InputError, match="cannot be converted"):
        convert_units(np.ones(1), *pair)


@pytest.mark.parametrize("label", ["mean", "UTC", "(0 - 9)", "m/", "(m", "m)", "0", "MM", "m**"])
def test_what_is_no_unit(label):
    assert not is_unit(label)
    assert is_convertible(label, label)


def test_reflectivity_is_a_unit():
    assert is_unit("dBZ")


@pytest.mark.parametrize("label", [None, "", " - ", "None", "unknown", "N/A"])
def test_labels_that_say_nothing(label):
    assert normalize_units(label) is None


@pytest.mark.parametrize(
    ("units", "hours"),
    [("h", 6), ("HRS", 6), ("Days", 144), ("d", 144), ("mins", 0.1), ("weeks", 1008), ("3 h", 18)],
)
def test_leads_in_hours(units, hours):
    assert convert_to_hours(np.array([6]), units).tolist() == [hours]


@pytest.mark.parametrize(
    ("units", "message"),
    [("months", "no fixed length"), ("Hz", "not a unit of time"), ("m", "not a unit of time")],
)
def test_leads_that_have_no_hours(units, message):
    with pytest.raises(InputError, match=message):
        convert_to_hours(np.ones(1), units)


def test_an_amount_in_some_hours_is_a_rate():
    assert convert_units(np.array([6.0]), "mm/3h", "mm/h").tolist() == [2]


@pytest.mark.parametrize("label", ["9**99**99", "((9e99^99)^99)^99", "(" * 5000, "m/0", "kdegC"])
def test_absurd_labels_are_no_units(label):
    assert not is_unit(label)
