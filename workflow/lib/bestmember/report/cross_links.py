"""The lineages and scripts that the report's claims and figures link to, each kept once."""

from dataclasses import dataclass, field
from pathlib import Path

from bestmember.provenance.lineage import Lineage, trace
from bestmember.provenance.paths import PIPELINE
from bestmember.report.claim_trace import origin_of
from bestmember.report.lineage_graph import Graph, draw


@dataclass(frozen=True)
class Panel:
    anchor: str
    graph: Graph
    lineage: Lineage
    #: The ids of the claims that rest on it, each with the functions that compute it.
    claims: dict[str, list[str]] = field(default_factory=dict)

    @property
    def data(self) -> list[str]:
        """The results that the file was made from."""
        return [branch.file for branch in self.lineage.inputs if ":" not in branch.file]


class CrossLinks:
    """Filled as the page asks for links, and listed at its end."""

    def __init__(self, results: Path) -> None:
        self._results = results
        self.panels: dict[tuple[str, tuple[str, ...] | None], Panel] = {}
        self.scripts: dict[str, str] = {}

    def of_file(self, name: str, through: list[str] | None = None) -> Panel:
        key = name, None if through is None else tuple(through)
        if key not in self.panels:
            lineage = trace(self._results / name, through)
            self.panels[key] = Panel(f"lineage-{len(self.panels) + 1}", draw(lineage), lineage)
        return self.panels[key]

    def of_claim(self, id: str, table: str) -> Panel:
        origin = origin_of(id, table, self._results)
        panel = self.of_file(origin.table, origin.inputs)
        panel.claims[id] = [f"{each.name} in {each.file}" for each in origin.functions]
        return panel

    def script(self, name: str) -> str:
        """The anchor of a script's text."""
        if name not in self.scripts:
            path = PIPELINE / name
            self.scripts[name] = path.read_text("utf-8") if path.is_file() else "It is gone."
        return f"script-{list(self.scripts).index(name) + 1}"
