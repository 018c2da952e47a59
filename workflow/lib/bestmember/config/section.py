"""The base class, the common types and the common checks of the config's sections."""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import Annotated, Any, ClassVar, Literal, Self

from pydantic import (
    AfterValidator,
    BaseModel,
    ConfigDict,
    Field,
    PrivateAttr,
    ValidationInfo,
    ValidatorFunctionWrapHandler,
    WrapValidator,
    field_validator,
    model_validator,
)

from bestmember.config.layers import merge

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


def _check_order(dates: tuple[date, date]) -> tuple[date, date]:
    if dates[0] >= dates[1]:
        raise ValueError("the first date must come before the second")
    return dates


Period = Annotated[tuple[date, date], AfterValidator(_check_order)]


def _validate_hybrid_size(value: Any, validate: ValidatorFunctionWrapHandler) -> Any:
    try:
        return validate(value)
    except ValueError:
        raise ValueError("must be a whole number from 1 to 100000, or `exact`") from None


HybridSize = Annotated[
    Annotated[int, Field(gt=0, le=100_000)] | Literal["exact"], WrapValidator(_validate_hybrid_size)
]


#: One job's arrays, of eight bytes a number, must stay below this.
_MOST_BYTES = 10**12
#: No step, time or amplitude of a simulation makes sense outside these sizes, unless it is zero.
_MAGNITUDES = (1e-8, 1e8)
#: These keys are probabilities, or in the units of a user's own data.
_OF_ANY_MAGNITUDE = ("probability_floor", "bin_width", "lower_bound", "upper_bound", "threshold")


@dataclass(frozen=True)
class _Given:
    """A section's settings before validation. They play no part in comparing sections."""

    settings: Mapping[str, Any] = field(compare=False)


def _list_items(value: Any) -> Sequence[Any]:
    return value if isinstance(value, list | tuple) else [value]


class Section(BaseModel):
    """The base class of a section of the config: immutable, with a typed field for each key.

    The fields have no defaults, since those stand only in `config/config.yaml`.

    Text such as `'3'`, `'1e-3'` or `'false'` is read as the value that it spells.
    """

    model_config = ConfigDict(extra="forbid", frozen=True, allow_inf_nan=False)

    #: The keys whose defaults a study's paper states, dotted if they are nested. Changing one puts
    #: a caveat beside the study's verdicts.
    stated_keys: ClassVar[tuple[str, ...]] = ()
    #: For keys that size a sample, the value below which a run is too small to judge the paper.
    least_sizes: ClassVar[dict[str, int]] = {}

    _given: _Given = PrivateAttr()

    @field_validator("*", mode="before")
    @classmethod
    def _refuse_booleans(cls, value: Any, info: ValidationInfo) -> Any:
        """Keep `true` from passing for the number 1."""
        is_bool = any(isinstance(item, bool) for item in _list_items(value))
        if is_bool and "bool" not in str(cls.model_fields[str(info.field_name)].annotation):
            raise ValueError("cannot be true or false")
        return value

    @field_validator("*")
    @classmethod
    def _refuse_absurd_numbers(cls, value: Any, info: ValidationInfo) -> Any:
        least, most = _MAGNITUDES
        for item in () if info.field_name in _OF_ANY_MAGNITUDE else _list_items(value):
            if isinstance(item, float) and item and not least <= abs(item) <= most:
                size = "large" if abs(item) > most else "near zero"
                raise ValueError(f"too {size}: sizes from {least:g} to {most:g} are taken")
        return value

    @model_validator(mode="wrap")
    @classmethod
    def _keep_given(cls, given: Any, validate: ValidatorFunctionWrapHandler) -> Self:
        section = validate(given)
        if isinstance(given, dict):
            section._given = _Given(given)
        return section

    def apply_changes(self, changes: Mapping[str, Any]) -> Self:
        """Return the section that would have resulted if these settings had been given too.

        The nested `changes` are merged into the section's settings as they were typed. So a null
        that stands for another key's value follows a change to that key. An invalid result raises
        pydantic's `ValidationError`.
        """
        return self.model_validate(merge(self._given.settings, changes))

    def _arrays(self) -> Iterable[dict[str, float]]:
        """Describe the largest arrays of the section's jobs, so that absurd sizes can be refused.

        Each dictionary maps keys to factors, whose product is one array's number of values.
        """
        return ()

    @model_validator(mode="after")
    def _check_memory(self) -> Self:
        for factors in self._arrays():
            require_room(factors)
        return self


class KeyProblem(ValueError):
    """An error that a section's check of several keys raises, to name the one `key` at fault."""

    def __init__(self, key: str, problem: str) -> None:
        super().__init__(problem)
        self.key = key


def explain_error(problem: Any) -> tuple[str, str]:
    """Return the dotted key and a plain description of one item of `ValidationError.errors()`."""
    path, cause = list(map(str, problem["loc"])), problem.get("ctx", {}).get("error")
    if isinstance(cause, KeyProblem):
        return ".".join([*path, cause.key]), str(cause)
    if problem["type"] in ("model_type", "dict_type"):
        cause = "must be a section of keys"
    if problem["type"].startswith("date_"):
        cause = "must be a date such as 2020-07-01"
    return ".".join(path), f"{cause or problem['msg'].lower()} (got {problem['input']!r})"


def require_room(factors: dict[str, float]) -> None:
    """Raise `KeyProblem` if an array would need more than a terabyte of memory.

    `factors` maps config keys to numbers whose product is the array's number of values. The error
    names the key with the largest factor.
    """
    size = 8 * math.prod(min(max(factor, 1), 1e30) for factor in factors.values())
    if size > _MOST_BYTES:
        key, *others = sorted(factors, key=factors.__getitem__, reverse=True)
        beside = f" with {', '.join(f'`{other}`' for other in others)}" if others else ""
        raise KeyProblem(
            key,
            f"too large: one job would need about {size / 1e12:.3g} TB of memory{beside}, "
            f"and the limit is {_MOST_BYTES / 1e12:g} TB",
        )


def require_multiple(section: Section, key: str, of: str) -> None:
    """Raise `KeyProblem` unless a section's `key` is 1, 2, 3, ... times its key `of`."""
    value, unit = getattr(section, key), getattr(section, of)
    times = max(round(value / unit), 1)
    if abs(times * unit - value) > 1e-9 * max(value, unit):
        raise KeyProblem(key, f"{value:g} is not a whole multiple of `{of}` ({unit:g})")
