"""The `stand_ins` section. `config/config.yaml` says what each key means."""

from typing import Annotated

from pydantic import Field, field_validator

from bestmember.config.section import Section

#: For each list of this section, the dotted key that takes its values, by study.
VARIED_KEYS = {
    "spread_fraction": {"stations": "spread_fraction", "resolution": "spread_fraction"},
    "model_error": {"stations": "model_error", "resolution": "model_error"},
    "readings_interval": {"perturbations": "readings.interval"},
    "imperfect_r": {"perturbations": "assimilation.imperfect_r"},
}

#: Each value is checked by the study that takes it.
Values = Annotated[list[float], Field(max_length=10)]


class StandIns(Section):
    """The settings at which the stand-ins are rerun, and the size of the fit of `model_error`."""

    spread_fraction: Values
    model_error: Values
    readings_interval: Values
    imperfect_r: Values
    fit_cases: Annotated[int, Field(ge=60, le=20_000)]

    @field_validator(*VARIED_KEYS)
    @classmethod
    def _sort_distinct(cls, values: list[float]) -> list[float]:
        return sorted(set(values))
