"""Recognising the physical quantity and level that a variable's name stands for.

This is how `t2m` and `air_temperature` are known to match, and `t2m` and `d2m` to differ.
"""

import re
from dataclasses import dataclass
from functools import cache
from typing import Any

# Each known name, in lower case and without punctuation, with its *kind*: the first name in its
# group.
_KINDS = {
    name: names.split()[0]
    for names in (
        """temperature t ta tas tmp temp airtemp airtemperature tair tmean tavg meantemperature
        temperaturemean""",
        "dewpoint td tdps dpt dewpt dewpointtemperature d2m 2d",
        "tmax tx tasmax mx2t mx2t3 mx2t6 mx2t24 maxtemp maxtemperature temperaturemax tempmax",
        "tmin tn tasmin mn2t mn2t3 mn2t6 mn2t24 mintemp mintemperature temperaturemin tempmin",
        "sst tos seasurfacetemperature",
        "skt skintemperature",
        "apparenttemperature",
        "soiltemperature stl1 tsl tsoil soiltemp",
        "wetbulbtemperature wetbulb",
        "soilmoisture swvl1 mrsos soilw",
        "visibility vis",
        "waveheight swh htsgw significantwaveheight",
        "waterlevel stage",
        """precipitation tp pr rr apcp apcpsfc pcp prcp prec precip rain rainfall rainsum prate
        pratesfc tprate totalprecipitation precipitationsum precipitationamount precipitationflux
        lwethicknessofprecipitationamount""",
        "snowfall sf snowfallsum",
        "snowdepth sde snod",
        "windspeed si ws wind sfcwind wspd",
        "gust gusts fg windgust windgusts windspeedofgust i10fg",
        "winddirection wdir windfromdirection",
        "eastwardwind u ua uas ugrd",
        "northwardwind v va vas vgrd",
        "relativehumidity humidity rh hur hurs r2 2r",
        "specifichumidity hus huss spfh sh2",
        "pressure sp ps pressfc airpressure surfacepressure surfaceairpressure",
        "sealevelpressure msl mslp psl slp prmsl pressuremsl airpressureatmeansealevel",
        "geopotential z gh zg hgt geopotentialheight",
        "cloudcover tcc clt tcdc cloudareafraction",
        "shortwaveradiation ssrd rsds dswrf dswrfsfc ghi surfacedownwellingshortwavefluxinair",
        "discharge dis dis06 dis24 flow streamflow riverdischarge",
    )
    for name in names.split()
}
# Words that give a value's role, as `obs` does in `t2m_obs`, and say nothing of its quantity.
_ROLE_WORD = re.compile(
    r"obs|observed|observations?|truth|measured|actual|verification|fcst|fc|forc|forecasts?"
    r"|predicted|prediction|values?|data|unknown|hres|det|deterministic|best|guess|control|ctrl"
    r"|ens|ensemble|members?|mem|m|e|p|pf|xarray|dataarray|variable|"
)

_METRE = re.compile(r"(?<=[0-9])met(re|er)s?")


@cache
def _parse_name(name: str) -> tuple[str, str | None, str | None]:
    """Split a name into its bare letters and digits, its kind, and the level that it spells.

    `T850_obs` gives `("t850", "temperature", "850 hPa")`. An unknown kind or level is None.
    """
    key = "".join(w for w in re.split(r"[\W_]+", name.casefold()) if not _ROLE_WORD.fullmatch(w))
    if key in _KINDS:
        return key, _KINDS[key], None
    match = re.fullmatch(
        r"([a-z]*)([0-9]{1,4})(m(?!ax|in|ean|b)|hpa|mb)?([a-z]*)", _METRE.sub("m", key)
    )
    if not match or match[1] + match[4] not in _KINDS:
        return key, None, None
    kind, number = _KINDS[match[1] + match[4]], int(match[2])
    if match[3] == "m" or (not match[3] and number in (2, 10, 100)):
        return key, kind, f"{number} m"
    return key, kind, f"{number} hPa" if match[3] or number >= 150 else None


@dataclass(frozen=True)
class Quantity:
    """What some values measure: a variable's name and its level, such as `t` at `850 hPa`.

    Attributes
    ----------
    name
        The name as the input spelt it, or empty if unknown.
    level
        A height or a pressure with its unit, or empty if unknown.
    """

    name: str = ""
    level: str = ""

    @classmethod
    def from_name(cls, name: str, level: str = "") -> "Quantity":
        """Build the quantity that a column's or variable's name stands for.

        A name that gives only a role, such as `forecast`, yields an empty name. Unless `level` is
        given, it is taken from a name such as `t850` or `t2m`.
        """
        key, _, spelt = _parse_name(name)
        return cls(name if key else "", level or spelt or "")

    @classmethod
    def from_attrs(cls, attrs: Any) -> "Quantity":
        """Build a quantity from the attributes `quantity` and `level`, which may be absent."""
        return cls(str(attrs.get("quantity", "")), str(attrs.get("level", "")))

    @property
    def attrs(self) -> dict[str, str]:
        """The attributes `quantity` and `level` that store this quantity, without any empty one."""
        return {key: text for key, text in (("quantity", self.name), ("level", self.level)) if text}

    @property
    def kind(self) -> str | None:
        """The common name of this quantity, such as `temperature` for `tas`; None if unknown."""
        return _parse_name(self.name)[1]

    @property
    def is_rain(self) -> bool:
        """Whether this quantity is precipitation or snowfall."""
        return self.kind in ("precipitation", "snowfall")

    def matches(self, other: "Quantity") -> bool:
        """Tell whether two quantities are known to be one, as `tmp2m` and `air_temperature` are."""
        mine, theirs = (each.kind or _parse_name(each.name)[0] for each in (self, other))
        return bool(mine) and mine == theirs and not _levels_differ(self.level, other.level)

    def contradicts(self, other: "Quantity") -> bool:
        """Tell whether two quantities are known to differ, in kind or in level.

        Names that are not recognised neither match nor contradict other names.
        """
        kinds = {self.kind, other.kind}
        return (None not in kinds and len(kinds) == 2) or _levels_differ(self.level, other.level)

    def may_differ(self, other: "Quantity") -> bool:
        """Tell whether two quantities contradict each other, or have names not known to agree."""
        return self.contradicts(other) or bool(self.name and other.name and not self.matches(other))

    def __str__(self) -> str:
        name = f"`{self.name}`" if self.name else "values"
        return f"{name} at {self.level}" if self.level else name


def _levels_differ(first: str, second: str) -> bool:
    if not (first and second):
        return False
    (one, _, unit), (other, _, other_unit) = first.partition(" "), second.partition(" ")
    # Thermometers stand between 1.25 and 2 m high, and all of them report "2 m temperature".
    if unit == other_unit == "m" and all(re.fullmatch(r"1\.\d+|2", n) for n in (one, other)):
        return False
    return one != other or bool(unit and other_unit and unit != other_unit)
