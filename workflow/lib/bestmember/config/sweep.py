"""The `sweep` section. `config/config.yaml` says what each key means."""

from pydantic import JsonValue

from bestmember.config.section import Section


class Plot(Section):
    """What the figure of a sweep shows. A key that is None is chosen from the sweep itself."""

    claim: str | None
    against: str | None
    lines: str | None


class Sweep(Section):
    """The sweep of the target `sweep`. Its values are checked by the study that takes them."""

    study: str
    values: dict[str, JsonValue]
    plot: Plot
