"""The `stand_ins` section. `config/config.yaml` says what each key means."""

from typing import Annotated

from pydantic import Field, field_validator

from bestmember.config.section import ModelError, Section, SpreadFraction

#: The studies whose stand-in is Lorenz's Model II, and the fitted keys that both of them have.
STUDIES_ON_MODEL_II = ("stations", "resolution")
VARIED_KEYS = ("spread_fraction", "model_error")


class StandIns(Section):
    """The settings at which the stand-ins are rerun, and the size of the fit of `model_error`."""

    spread_fraction: Annotated[list[SpreadFraction], Field(max_length=10)]
    model_error: Annotated[list[ModelError], Field(max_length=10)]
    fit_cases: Annotated[int, Field(ge=60, le=20_000)]

    @field_validator(*VARIED_KEYS)
    @classmethod
    def _sort_distinct(cls, values: list[float]) -> list[float]:
        return sorted(set(values))
