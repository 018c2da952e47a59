"""The names under which starts, leads, members and the rest arrive."""

import re
from collections.abc import Iterable, Mapping
from functools import lru_cache

from bestmember.errors import InputError

# Within a role, the earlier name wins when a file has several.
_NAMES = {
    "init": """hdate hindcastdate init inittime initdate initialtime initialdate initialization
        initialisation initializationtime initialisationtime forecastreferencetime referencetime
        reftime start starttime startdate issued issuetime issuedate issuedat basetime basedate
        fcdate rundate runtime analysistime cycle referencedatetime referencedate origindate
        modelrun initialized initialised""",
    "valid": """valid validtime validdate validdatetime validitytime validitydate validat
        verificationtime verificationdate targettime targetdate obstime obsdate observationtime
        observationdate targetenddate targetmonth validmonth""",
    # Either of the two above: the rest of the file decides.
    "time": "datetime timestamp date unixtime forecastdate day time localtime forecasttime gmt utc",
    "lead": """lead leadtime forecastperiod step forecaststep forecasthour fhour fhr fcsthour
        horizon forecasthorizon predictiontimedelta tau forecastmonth fcmonth
        forecastday forecastweek""",
    "member": """member members ensemblemember ensmember memberid membernumber realization
        realisation number perturbationnumber ensemble ensembles ens mem outputtypeid""",
    "location": """location locations station stations stationname site sitename locationname
        stationid siteid locationid stid stn loc city gaugeid gageid reachid featureid""",
    "replicate": "replicate",
    "variable": "variable parameter element",
    "forecast": "forecast forecasts fcst fc prediction predicted value",
    "observed": "observed obs observation observations verification truth measured actual",
    "best_guess": "bestguess hres highres highresolution deterministic det",
    "control": "control ctrl cntl ctl cf c00 gec00",
    "latitude": "latitude lat latitudes stationlatitude navlat xlat",
    "longitude": "longitude lon long lng longitudes stationlongitude navlon xlong",
    "elevation": "elevation altitude elev stationaltitude",
    "units": "units unit",
    "year": "hindcastyear reforecastyear hyear year",
    "output_type": "outputtype family",
    "timezone": "timezone tz",
    "utc_offset": "utcoffsetseconds",
}
_ROLES = {name: role for role, names in _NAMES.items() for name in names.split()}
_RANKS = {name: rank for rank, name in enumerate(_ROLES)}
STANDARD_NAMES = {
    "forecast_reference_time": "init",
    "forecast_period": "lead",
    "realization": "member",
    "latitude": "latitude",
    "longitude": "longitude",
    "platform_name": "location",
}
ROLE_WORDS = {
    "observed": "the observation",
    "best_guess": "the best guess",
    "control": "the control",
}
_UNNAMED = ("time", "output_type", "timezone", "utc_offset")
_LONGEST_NAME = 200
_SYSTEMS = {"model", "modelid", "modelname", "system", "centre", "center", "origin", "scenario"}
_LEVELS = re.compile(
    r"p?lev|level|levelist|(pressure|model)level|isobaric\w*|height|height(above|below)\w+|depth\w*"
)
_BRACKETS = re.compile(r"(.+?)\s*[(\[]([^()\[\]]*)[)\]]")
_SUFFIX = re.compile(
    r"(.+?)[\s_.-]+(?:in[\s_])?"
    r"(h|hrs?|hours?|d|days?|minutes|seconds|utc|k|kelvin|°?[cf]|deg_?[cf]|celsius|mm|hpa"
    r"|cfs|cms)",
    re.IGNORECASE,
)


def _squashed(name: str) -> str:
    return re.sub(r"[\W_]+", "", name.casefold())


@lru_cache(maxsize=2**16)
def split_name(name: str) -> tuple[str, str | None]:
    """A name without case or punctuation, and its unit: `Lead time (h)` is `leadtime`, `h`."""
    bare, unit = without_unit(name)
    key = _squashed(bare)
    joined = re.fullmatch(r"(lead|leadtime|step|horizon)(hours?|days?|weeks?|months?)", key)
    return (joined[1], joined[2]) if joined else (key, unit)


def without_unit(name: str) -> tuple[str, str | None]:
    """A name as it is spelt, and its unit."""
    name = name.strip()
    if minutes := re.fullmatch(r"(?i)(lead|lead.?time|step|horizon)[\s_.-](?:in.)?min", name):
        return minutes[1], "min"
    if len(name) <= _LONGEST_NAME and _squashed(name) not in _ROLES:
        match = _BRACKETS.fullmatch(name) or _SUFFIX.fullmatch(name)
        if match:
            return match[1], match[2].strip() or None
    return name, None


def is_system(name: str) -> bool:
    """Whether a column or coordinate of this name tells whose forecasts these are."""
    return split_name(name)[0] in _SYSTEMS


def is_level(name: str) -> bool:
    return bool(_LEVELS.fullmatch(split_name(name)[0]))


def is_hindcast_date(name: str) -> bool:
    return split_name(name)[0] in ("hdate", "hindcastdate")


def names_a_time(names: Iterable[str], chosen: Mapping[str, str]) -> bool:
    """Whether these could head a table, which always has a column of times."""
    names = list(names)
    return any(role_of(name) in ("init", "valid", "time") for name in names) or any(
        find_name(chosen[role], names) for role in ("init", "valid") if role in chosen
    )


@lru_cache(maxsize=2**16)
def role_of(name: str) -> str | None:
    """The part that a column, dimension or variable of this name plays, if the name says."""
    key = split_name(name)[0]
    if key in _ROLES:
        return _ROLES[key]
    words = {_ROLES.get(word) for word in re.split(r"[\W_]+", name.casefold())}
    if words & {"init", "valid", "time", "lead", "location"} or re.search(
        r"count|flag|err|qc|qual|std|spread", key
    ):
        return None
    # Such as `t2m_obs` or `forc.HRES`.
    return next((role for role in ("observed", "best_guess", "control") if role in words), None)


def find_name(wanted: str, names: Iterable[str]) -> str | None:
    """The name that a user means, forgiving case, punctuation and a unit."""
    names = list(names)
    if wanted in names:
        return wanted
    for simplify in (_squashed, lambda name: split_name(name)[0]):
        alike = [name for name in names if simplify(name) == simplify(wanted)]
        if len(alike) == 1:
            return alike[0]
    return None


def assign_roles(names: Iterable[str], chosen: Mapping[str, str]) -> dict[str, list[str]]:
    """The candidates for each role, best first. What the user has `chosen` is not guessed."""
    names = list(names)
    named = {role: find_name(name, names) for role, name in chosen.items()}
    roles: dict[str, list[str]] = {}
    for name in sorted(names, key=lambda name: _RANKS.get(split_name(name)[0], len(_RANKS))):
        if name not in named.values() and (role := role_of(name)):
            roles.setdefault(role, []).append(name)
    return roles | {role: [name] for role, name in named.items() if name}


def check_roles(chosen: Mapping[str, str]) -> None:
    known = [*(role for role in _NAMES if role not in _UNNAMED), "members", "leads"]
    for role in chosen:
        if role not in known:
            raise InputError(f"--column knows no role {role!r}. The roles are {', '.join(known)}.")
