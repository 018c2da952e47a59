"""What the numbers are of: a variable and its level, under whatever name they come."""

import re
from dataclasses import dataclass
from functools import cache
from typing import Any

# The first name of each line stands for the rest.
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
# Words that say whose value it is, and not what of.
_WHOSE = re.compile(
    r"obs|observed|observations?|truth|measured|actual|verification|fcst|fc|forc|forecasts?"
    r"|predicted|prediction|values?|data|unknown|hres|det|deterministic|best|guess|control|ctrl"
    r"|ens|ensemble|members?|mem|m|e|p|pf|xarray|dataarray|variable|"
)

_METRE = re.compile(r"(?<=[0-9])met(re|er)s?")


@cache
def _parsed(name: str) -> tuple[str, str | None, str | None]:
    """A name's bare letters, its kind if that is known, and the level that it spells."""
    key = "".join(w for w in re.split(r"[\W_]+", name.casefold()) if not _WHOSE.fullmatch(w))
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
    """A variable's name and level, as in `t` at `850 hPa`. Either is empty if unknown."""

    name: str = ""
    level: str = ""

    @classmethod
    def from_name(cls, name: str, level: str = "") -> "Quantity":
        """From a column's or variable's name. One such as `forecast` says nothing."""
        key, _, spelt = _parsed(name)
        return cls(name if key else "", level or spelt or "")

    @classmethod
    def from_attrs(cls, attrs: Any) -> "Quantity":
        return cls(str(attrs.get("quantity", "")), str(attrs.get("level", "")))

    @property
    def attrs(self) -> dict[str, str]:
        return {key: text for key, text in (("quantity", self.name), ("level", self.level)) if text}

    @property
    def kind(self) -> str | None:
        return _parsed(self.name)[1]

    @property
    def is_rain(self) -> bool:
        return self.kind in ("precipitation", "snowfall")

    def matches(self, other: "Quantity") -> bool:
        """Whether the two are known to be one thing, as `tmp2m` and `air_temperature` are."""
        mine, theirs = (each.kind or _parsed(each.name)[0] for each in (self, other))
        return bool(mine) and mine == theirs and not _levels_differ(self.level, other.level)

    def contradicts(self, other: "Quantity") -> bool:
        """Whether the two are known to be different things."""
        kinds = {self.kind, other.kind}
        return (None not in kinds and len(kinds) == 2) or _levels_differ(self.level, other.level)

    def may_differ(self, other: "Quantity") -> bool:
        """Whether they contradict each other, or have names that cannot be shown to agree."""
        return self.contradicts(other) or bool(self.name and other.name and not self.matches(other))

    def __str__(self) -> str:
        name = f"`{self.name}`" if self.name else "values"
        return f"{name} at {self.level}" if self.level else name


def _levels_differ(first: str, second: str) -> bool:
    if not (first and second):
        return False
    (one, _, unit), (other, _, other_unit) = first.partition(" "), second.partition(" ")
    # Screens stand at 1.25 to 2 m, and all of them measure "2 m temperature".
    if unit == other_unit == "m" and all(re.fullmatch(r"1\.\d+|2", n) for n in (one, other)):
        return False
    return one != other or bool(unit and other_unit and unit != other_unit)
