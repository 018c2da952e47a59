"""The `league` section. `config/config.yaml` says what each key means."""

from typing import Annotated

from pydantic import Field, field_validator

from bestmember.config.section import Count, Section


class League(Section):
    """The settings of the contest between all methods."""

    methods: list[str]
    most_leads: Count
    most_series: Count
    bootstrap_resamples: Annotated[int, Field(ge=2, le=10_000)]

    @field_validator("methods")
    @classmethod
    def _require_reference(cls, names: list[str]) -> list[str]:
        if "emos" not in names:
            raise ValueError("must include emos, against which the others are measured")
        return list(dict.fromkeys(names))
