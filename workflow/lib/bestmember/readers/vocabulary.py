"""The names under which starts, leads, members and the rest arrive."""

import re
from collections.abc import Iterable, Mapping
from functools import cache

from bestmember.errors import InputError

# Within a role, the earlier name wins when a file has several.
_NAMES = {
    "init": """init inittime initdate initialtime initialdate initialization initialisation
        initializationtime initialisationtime forecastreferencetime referencetime reftime start
        starttime startdate issued issuetime issuedate issuedat basetime basedate fcdate rundate
        runtime analysistime cycle""",
    "valid": """valid validtime validdate validdatetime validitytime validitydate validat
        verificationtime verificationdate targettime targetdate obstime obsdate observationtime
        observationdate""",
    # Either of the two above: the rest of the file decides.
    "time": "datetime timestamp date unixtime forecastdate day time localtime forecasttime",
    "lead": """lead leadtime forecastperiod step forecaststep forecasthour fhour fhr fcsthour
        horizon forecasthorizon predictiontimedelta tau""",
    "member": """member members ensemblemember ensmember memberid membernumber realization
        realisation number perturbationnumber ensemble ensembles ens mem""",
    "location": """location locations station stations stationname site sitename locationname
        stationid siteid locationid stid stn loc city""",
    "replicate": "replicate",
    "variable": "variable parameter",
    "forecast": "forecast forecasts fcst fc prediction predicted value",
    "observed": "observed obs observation observations verification truth measured actual",
    "best_guess": "bestguess hres highres highresolution deterministic det",
    "control": "control ctrl cntl ctl cf c00 gec00",
    "latitude": "latitude lat latitudes stationlatitude navlat xlat",
    "longitude": "longitude lon long lng longitudes stationlongitude navlon xlong",
    "elevation": "elevation altitude elev stationaltitude",
    "units": "units unit",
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
_SAME_QUANTITY = [
    set(names.split())
    for names in (
        "t2m 2t tmp2m tas airtemperature airtemperature2m temperature temp",
        "tp precip precipitation rain rainfall precipitationamount",
        "pr prate pratesfc precipitationflux",
        "si10 10si ws10 wind windspeed sfcwind",
        "rh rh2m r2 hurs relativehumidity",
        "sp ps pressfc airpressure surfaceairpressure",
    )
]
_BRACKETS = re.compile(r"(.+?)\s*[(\[]([^()\[\]]*)[)\]]")
_SUFFIX = re.compile(
    r"(.+?)[\s_.-]+(?:in[\s_])?"
    r"(h|hrs?|hours?|d|days?|min|minutes|seconds|utc|k|kelvin|°?[cf]|deg_?[cf]|celsius|mm|hpa)",
    re.IGNORECASE,
)


def _squashed(name: str) -> str:
    return re.sub(r"[\W_]+", "", name.casefold())


@cache
def split_name(name: str) -> tuple[str, str | None]:
    """A name without case or punctuation, and its unit: `Lead time (h)` is `leadtime`, `h`."""
    name = name.strip()
    if _squashed(name) not in _ROLES:
        match = _BRACKETS.fullmatch(name) or _SUFFIX.fullmatch(name)
        if match:
            return _squashed(match[1]), match[2].strip() or None
        if joined := re.fullmatch(r"(lead|leadtime|step)(hours?|days?)", _squashed(name)):
            return joined[1], joined[2]
    return _squashed(name), None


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
    known = [*(role for role in _NAMES if role != "time"), "members"]
    for role in chosen:
        if role not in known:
            raise InputError(f"--column knows no role {role!r}. The roles are {', '.join(known)}.")


def same_quantity(first: str, second: str) -> bool:
    """Whether two names, such as `tmp2m` and `air_temperature`, stand for the same thing."""
    pair = {split_name(first)[0], split_name(second)[0]}
    return len(pair) == 1 or any(pair <= names for names in _SAME_QUANTITY)
