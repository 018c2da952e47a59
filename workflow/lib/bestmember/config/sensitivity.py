"""The `sensitivity` section. `config/config.yaml` says what each key means."""

import re
from typing import Annotated, Any

from pydantic import Field, field_validator

from bestmember.config.section import KeyProblem, Section

#: What the unchanged study is called among the scenarios.
BASELINE = "baseline"


class Sensitivity(Section):
    """The scenarios under which studies are repeated, and the number of further replicates."""

    scenarios: dict[str, dict[str, Any] | None]
    single_runs: Annotated[int, Field(ge=2, le=1000)]

    @field_validator("scenarios")
    @classmethod
    def _named_as_folders(cls, scenarios: dict[str, Any]) -> dict[str, Any]:
        for name in scenarios:
            if not re.fullmatch(r"[A-Za-z0-9][A-Za-z0-9_-]*", name):
                raise KeyProblem(name, "a scenario's name takes letters, digits, - and _")
            if name in (BASELINE, "figures"):
                raise KeyProblem(name, "this name is taken. Choose another.")
        return scenarios
