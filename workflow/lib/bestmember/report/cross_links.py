"""The lineages and scripts that the report's claims and figures link to, each kept once."""

from dataclasses import dataclass, field
from pathlib import Path

from bestmember.provenance.lineage import Lineage, trace
from bestmember.provenance.paths import PIPELINE
from bestmember.report.claim_trace import find_origin
from bestmember.report.lineage_graph import Graph, lay_out


@dataclass(frozen=True)
class Panel:
    """A hidden part of the report that shows the lineage of one file when a link points at it."""

    anchor: str
    graph: Graph
    lineage: Lineage
    #: The ids of the claims that rest on the file, each with the functions that compute it.
    claims: dict[str, list[str]] = field(default_factory=dict)

    @property
    def data(self) -> list[str]:
        """The names of the results that the file was directly made from."""
        return [branch.file for branch in self.lineage.inputs if ":" not in branch.file]


class CrossLinks:
    """The report's panels and scripts, collected as the page links to them and shown at its end."""

    def __init__(self, results: Path) -> None:
        self._results = results
        self.panels: dict[tuple[str, tuple[str, ...] | None], Panel] = {}
        self.scripts: dict[str, str] = {}

    def link_file(self, name: str, through: list[str] | None = None) -> Panel:
        """Return the panel for a result, tracing only its inputs `through` if those are given."""
        key = name, None if through is None else tuple(through)
        if key not in self.panels:
            lineage = trace(self._results / name, through)
            self.panels[key] = Panel(f"lineage-{len(self.panels) + 1}", lay_out(lineage), lineage)
        return self.panels[key]

    def link_claim(self, id: str, table: str) -> Panel:
        """Return the panel for the files that a claim in `table` rests on, and list it there."""
        origin = find_origin(id, table, self._results)
        panel = self.link_file(origin.table, origin.inputs)
        panel.claims[id] = [f"{each.name} in {each.file}" for each in origin.functions]
        return panel

    def link_script(self, name: str) -> str:
        """Return the anchor at which the report shows the text of a rule's script."""
        if name not in self.scripts:
            path = PIPELINE / name
            self.scripts[name] = (
                path.read_text("utf-8") if path.is_file() else "The script is gone."
            )
        return f"script-{list(self.scripts).index(name) + 1}"
