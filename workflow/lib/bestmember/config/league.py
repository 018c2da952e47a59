"""The `league` section. `config/config.yaml` says what each key means."""

from typing import Annotated

from pydantic import Field, field_validator

from bestmember.config.section import Count, Section
from bestmember.dressing.methods import METHODS


class League(Section):
    """The settings of the contest between all methods."""

    methods: list[str]
    most_leads: Count
    most_series: Count
    bootstrap_resamples: Annotated[int, Field(ge=2, le=10_000)]

    @field_validator("methods")
    @classmethod
    def _known(cls, names: list[str]) -> list[str]:
        for name in set(names) - set(METHODS):
            raise ValueError(f"there is no method `{name}`. Choose from {', '.join(METHODS)}")
        if "emos" not in names:
            raise ValueError("must include emos, against which the others are measured")
        return list(dict.fromkeys(names))
