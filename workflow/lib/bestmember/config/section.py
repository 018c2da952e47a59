"""What every section of the config has in common."""

import math
from collections.abc import Iterable
from datetime import date
from difflib import get_close_matches
from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import (
    AfterValidator,
    BaseModel,
    ConfigDict,
    Field,
    ValidatorFunctionWrapHandler,
    WrapValidator,
)
from pydantic import model_validator as validator

Count = Annotated[int, Field(gt=0)]
Positive = Annotated[float, Field(gt=0)]
NotNegative = Annotated[float, Field(ge=0)]


#: Below this range Model II is not chaotic, and above it a step of 0.025 is not stable.
Forcing = Annotated[float, Field(ge=8, le=20)]
#: The s.d. of a model's error in that forcing, at 180 points.
ModelError = Annotated[float, Field(ge=0, le=1.5)]
SpreadFraction = Annotated[float, Field(gt=0, le=2)]
#: The size of a Model II ring.
Points = Annotated[int, Field(ge=30, le=3840, multiple_of=30)]


def _in_order(dates: tuple[date, date]) -> tuple[date, date]:
    if dates[0] >= dates[1]:
        raise ValueError("the first date must come before the second")
    return dates


Period = Annotated[tuple[date, date], AfterValidator(_in_order)]


def _one_message(value: Any, validate: ValidatorFunctionWrapHandler) -> Any:
    try:
        return validate(value)
    except ValueError:
        raise ValueError("must be a whole number from 1 to 100000, or `exact`") from None


HybridSize = Annotated[
    Annotated[int, Field(gt=0, le=100_000)] | Literal["exact"], WrapValidator(_one_message)
]


#: One job's arrays, of eight bytes a number, must stay below this.
_MOST_BYTES = 10**12


class Section(BaseModel):
    """Typed keys with no defaults: those stand once, in `config/config.yaml`.

    Text such as `'3'`, `'1e-3'` or `'false'` is read as the value that it spells.
    """

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)

    #: The keys whose defaults a study's paper states, dotted if they are nested. Changing one puts
    #: a caveat beside the study's verdicts.
    stated_keys: ClassVar[tuple[str, ...]] = ()
    #: For keys that size a sample, the value below which a run is too small to judge the paper.
    least_sizes: ClassVar[dict[str, int]] = {}

    @validator(mode="before")
    @classmethod
    def _check_keys(cls, given: Any) -> Any:
        for key, value in given.items() if isinstance(given, dict) else ():
            if key not in cls.model_fields:
                (nearest,) = get_close_matches(str(key), cls.model_fields, 1, cutoff=0)
                raise KeyProblem(str(key), f"unknown key. Did you mean `{nearest}`?")
            # Left alone, `true` would pass for the number 1.
            items = value if isinstance(value, list) else [value]
            takes_bool = "bool" in str(cls.model_fields[key].annotation)
            if not takes_bool and any(isinstance(item, bool) for item in items):
                raise KeyProblem(key, "cannot be true or false")
        return given

    def _arrays(self) -> Iterable[dict[str, float]]:
        """The largest arrays that its jobs hold: for each, the factor that each key gives it."""
        return ()

    @validator(mode="after")
    def _fits_in_memory(self) -> Self:
        for factors in self._arrays():
            require_room(factors)
        return self


class KeyProblem(ValueError):
    """Raised by a section's own checks, to name the key at fault."""

    def __init__(self, key: str, problem: str) -> None:
        super().__init__(problem)
        self.key = key


def explained(problem: Any) -> tuple[str, str]:
    """The dotted key and the fault that one of pydantic's errors speaks of."""
    path, cause = list(map(str, problem["loc"])), problem.get("ctx", {}).get("error")
    if isinstance(cause, KeyProblem):
        return ".".join([*path, cause.key]), str(cause)
    if problem["type"] in ("model_type", "dict_type"):
        cause = "must be a section of keys"
    if problem["type"].startswith("date_"):
        cause = "must be a date such as 2020-07-01"
    return ".".join(path), f"{cause or problem['msg'].lower()} (got {problem['input']!r})"


def require_room(factors: dict[str, float]) -> None:
    """Raise `KeyProblem`, on the key of the largest factor, if no machine holds their product."""
    size = 8 * math.prod(min(max(factor, 1), 1e30) for factor in factors.values())
    if size > _MOST_BYTES:
        key, *others = sorted(factors, key=factors.__getitem__, reverse=True)
        beside = f" with {', '.join(f'`{other}`' for other in others)}" * bool(others)
        raise KeyProblem(
            key,
            f"too large: one job would need about {size / 1e12:.3g} TB of memory{beside}, "
            f"and the limit is {_MOST_BYTES / 1e12:g} TB",
        )


def require_multiple(section: Section, key: str, of: str) -> None:
    """Raise `KeyProblem` unless one key's value is a whole multiple of another's."""
    value, unit = getattr(section, key), getattr(section, of)
    if abs(round(value / unit) * unit - value) > 1e-9 * max(value, unit):
        raise KeyProblem(key, f"{value:g} is not a whole multiple of `{of}` ({unit:g})")
