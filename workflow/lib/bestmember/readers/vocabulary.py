"""Recognising the role of a column, dimension or variable from its name.

A *role* is the part that it plays in an archive, such as `init`, `lead`, `member` or `observed`.
"""

import re
from collections.abc import Iterable, Mapping
from functools import lru_cache

from bestmember.errors import InputError

# The known names of each role, in lower case and without punctuation. If a file has several names
# of one role, the earlier in this list wins.
_NAMES = {
    "init": """hdate hindcastdate init inittime initdate initialtime initialdate initialization
        initialisation initializationtime initialisationtime forecastreferencetime referencetime
        reftime start starttime startdate issued issuetime issuedate issuedat basetime basedate
        fcdate rundate runtime analysistime cycle referencedatetime referencedate origindate
        modelrun initialized initialised""",
    "valid": """valid validtime validdate validdatetime validitytime validitydate validat
        verificationtime verificationdate targettime targetdate obstime obsdate observationtime
        observationdate targetenddate targetmonth validmonth valuedate""",
    # A time that may be the start or the valid time. The rest of the file decides which.
    "time": """datetime timestamp date unixtime forecastdate yyyymmddhhmm yyyymmddhh yyyymmdd day
        time localtime forecasttime gmt utc datum""",
    "lead": """lead leadtime forecastperiod step forecaststep forecasthour fhour fhr fcsthour
        horizon forecasthorizon predictiontimedelta tau forecastmonth fcmonth
        forecastday forecastweek""",
    "member": """member members ensemblemember ensmember memberid membernumber realization
        ensemblememberid realisation number perturbationnumber ensemble ensembles ens mem
        outputtypeid""",
    "location": """location locations station stations stationname site sitename locationname
        stationid siteid locationid stid stn loc city gaugeid gageid reachid featureid""",
    "replicate": "replicate",
    "variable": "variable parameter element variablename",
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
    "quality": "",
}
_ROLES = {name: role for role, names in _NAMES.items() for name in names.split()}
_RANKS = {name: rank for rank, name in enumerate(_ROLES)}
# The role of each CF standard name.
STANDARD_NAMES = {
    "forecast_reference_time": "init",
    "forecast_period": "lead",
    "realization": "member",
    "latitude": "latitude",
    "longitude": "longitude",
    "platform_name": "location",
}
# What messages call the values that may accompany an ensemble.
ROLE_WORDS = {
    "observed": "the observation",
    "best_guess": "the best guess",
    "control": "the control",
}
# The roles that a user cannot assign with --column.
_INTERNAL_ROLES = ("time", "output_type", "utc_offset")
_LONGEST_NAME = 200
_FORECAST_SYSTEMS = {
    "model",
    "modelid",
    "modelname",
    "system",
    "centre",
    "center",
    "origin",
    "scenario",
}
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


_ZONED = re.compile(
    r"(?i)((?:date|time)[\s_]?(?:time|stamp)?)[\s_.-]+((?:[cemp]|ae|nz|ak)[sd]t|[ce]est|[ce]et|gmt)"
)


def _strip_punctuation(name: str) -> str:
    return re.sub(r"[\W_]+", "", name.casefold())


@lru_cache(maxsize=2**16)
def split_name(name: str) -> tuple[str, str | None]:
    """Split a name into a key for comparison and a unit, which is None if there is none.

    The key is in lower case, without punctuation: `Lead time (h)` gives `("leadtime", "h")`.
    """
    bare, unit = split_off_unit(name)
    key = _strip_punctuation(bare)
    joined = re.fullmatch(r"(lead|leadtime|step|horizon)(hours?|days?|weeks?|months?)", key)
    return (joined[1], joined[2]) if joined else (key, unit)


def split_off_unit(name: str) -> tuple[str, str | None]:
    """Split the unit off a name, keeping the name's spelling: `T2m (K)` gives `("T2m", "K")`.

    A name with no unit comes back whole, with None.
    """
    name = name.strip()
    if minutes := re.fullmatch(r"(?i)(lead|lead.?time|step|horizon)[\s_.-](?:in.)?min", name):
        return minutes[1], "min"
    if len(name) <= _LONGEST_NAME and _strip_punctuation(name) not in _ROLES:
        match = _BRACKETS.fullmatch(name) or _SUFFIX.fullmatch(name) or _ZONED.fullmatch(name)
        if match:
            return match[1], match[2].strip() or None
    return name, None


def names_forecast_system(name: str) -> bool:
    """Tell whether a name, such as `model` or `centre`, is that of a label for who forecast."""
    return split_name(name)[0] in _FORECAST_SYSTEMS


def is_level(name: str) -> bool:
    """Tell whether a name, such as `plev` or `height`, is that of a vertical coordinate."""
    return bool(_LEVELS.fullmatch(split_name(name)[0]))


def is_hindcast_date(name: str) -> bool:
    """Tell whether a name is that of a reforecast's true start date, such as ECMWF's `hdate`."""
    return split_name(name)[0] in ("hdate", "hindcastdate")


def has_time_column(names: Iterable[str], chosen: Mapping[str, str]) -> bool:
    """Tell whether some column names include a start or valid time, as every table's header does.

    `chosen` gives the user's own column name for each role.
    """
    names = list(names)
    return any(role_of(name) in ("init", "valid", "time") for name in names) or any(
        find_names(chosen[role], names) for role in ("init", "valid") if role in chosen
    )


@lru_cache(maxsize=2**16)
def role_of(name: str) -> str | None:
    """Return the role that a column, dimension or variable plays, judged by its name alone.

    Parameters
    ----------
    name
        The name, in any case and with any punctuation or unit, such as `Lead time (h)` or
        `t2m_obs`.

    Returns
    -------
    A role such as `init`, `lead`, `member` or `observed`, or None if the name suggests none.
    """
    key = split_name(name)[0]
    if key in _ROLES:
        return _ROLES[key]
    words = {_ROLES.get(word) for word in re.split(r"[\W_]+", name.casefold())}
    # Names such as `obs_time`, `obs_unit` and `obs_flag` describe values, and hold none.
    about = {
        "init",
        "valid",
        "time",
        "lead",
        "location",
        "units",
        "timezone",
        "latitude",
        "longitude",
    }
    if words & about or re.search(r"count|flag|err|qc|qual|std|spread|status|(cd|obshour)$", key):
        return None
    # One word of a longer name may give the role, as in `t2m_obs` or `forc.HRES`.
    return next((role for role in ("observed", "best_guess", "control") if role in words), None)


def find_name(wanted: str, names: Iterable[str]) -> str | None:
    """Find the one of `names` that a user means by `wanted`, ignoring case, punctuation and unit.

    An exact match is preferred. Returns None if no name fits, or if several fit equally well.
    """
    names = list(names)
    if wanted in names:
        return wanted
    for simplify in (_strip_punctuation, lambda name: split_name(name)[0]):
        alike = [name for name in names if simplify(name) == simplify(wanted)]
        if len(alike) == 1:
            return alike[0]
    return None


def find_names(wanted: str, names: Iterable[str]) -> list[str]:
    """Find the one name, or the several joined by `+`, that a user means; or else none at all."""
    names = list(names)
    if wanted in names:
        return [wanted]
    parts = [find_name(part.strip(), names) for part in wanted.split("+")]
    return [part for part in parts if part] if all(parts) else []


def assign_roles(names: Iterable[str], chosen: Mapping[str, str]) -> dict[str, list[str]]:
    """Group names by their role, with the likeliest name of each role first.

    `chosen` gives the user's own name for some roles. Such a name is its role's only candidate, and
    gets no other role; `day+hour` gives both, as the parts of a time. Names with no role are left
    out.
    """
    names = list(names)
    named = {role: find_names(name, names) for role, name in chosen.items()}
    taken = {name for found in named.values() for name in found}
    roles: dict[str, list[str]] = {}
    for name in sorted(names, key=lambda name: _RANKS.get(split_name(name)[0], len(_RANKS))):
        if name not in taken and (role := role_of(name)):
            roles.setdefault(role, []).append(name)
    return roles | {role: found for role, found in named.items() if found}


def check_roles(chosen: Mapping[str, str]) -> None:
    """Raise `InputError` if the user assigned a column to a role that does not exist."""
    known = [*(role for role in _NAMES if role not in _INTERNAL_ROLES), "members", "leads"]
    for role in chosen:
        if role not in known:
            raise InputError(f"--column knows no role {role!r}. The roles are {', '.join(known)}.")
