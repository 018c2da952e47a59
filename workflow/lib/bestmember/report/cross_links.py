"""The lineages that the report's claims and figures link to, each kept once."""

from dataclasses import dataclass, field
from pathlib import Path

from bestmember.provenance.claim_sources import Function
from bestmember.provenance.lineage import Lineage, trace
from bestmember.report.claim_trace import find_origin
from bestmember.report.lineage_graph import Graph, lay_out


@dataclass(frozen=True)
class Panel:
    """A hidden part of the report that shows the lineage of one file when a link points at it."""

    anchor: str
    graph: Graph
    lineage: Lineage
    #: The ids of the claims that rest on the file, each with the functions that compute it.
    claims: dict[str, list[Function]] = field(default_factory=dict)


class CrossLinks:
    """The report's panels, collected as the page links to them and shown at its end."""

    def __init__(self, results: Path) -> None:
        self._results = results
        self.panels: dict[tuple[str, tuple[str, ...] | None], Panel] = {}

    def link_file(self, name: str, through: list[str] | None = None) -> Panel:
        """Return the panel for a result, tracing only its inputs `through` if those are given."""
        key = name, None if through is None else tuple(through)
        if key not in self.panels:
            lineage = trace(self._results / name, through)
            self.panels[key] = Panel(f"lineage-{len(self.panels) + 1}", lay_out(lineage), lineage)
        return self.panels[key]

    def link_claim(self, id: str, table: str) -> tuple[Panel, list[Function]]:
        """Return the panel for the files that a claim in `table` rests on, and its functions."""
        origin = find_origin(id, table, self._results)
        panel = self.link_file(origin.table, origin.inputs)
        panel.claims[id] = origin.functions
        return panel, origin.functions
