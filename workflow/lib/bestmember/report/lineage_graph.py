"""A lineage as a small graph of rules, laid out from the sources down."""

from collections import defaultdict
from dataclasses import dataclass, field
from graphlib import TopologicalSorter
from statistics import fmean

from bestmember.config.layers import flatten
from bestmember.provenance.lineage import Lineage
from bestmember.provenance.stamps import Stamp

# In pixels, for 12-pixel monospaced text.
_CHARACTER, _PADDING, _GAP, _ROW = 7.3, 18, 14, 54
BOX_HEIGHT = 26


@dataclass(eq=False)
class Box:
    """One box of the graph: the jobs of one rule that are equally far from the sources."""

    rule: str
    depth: int
    files: dict[str, Stamp] = field(default_factory=dict)
    x: float = 0

    @property
    def label(self) -> str:
        """The name of the rule, with the number of its jobs if there are several."""
        jobs = len({stamp.to_json() for stamp in self.files.values()})
        return f"{self.rule} ×{jobs}" if jobs > 1 else self.rule

    @property
    def width(self) -> float:
        """The width in pixels that the label needs."""
        return round(_CHARACTER * len(self.label) + _PADDING)

    @property
    def y(self) -> float:
        """The distance in pixels from the top of the graph to the top of the box."""
        return 1 + _ROW * self.depth

    @property
    def parameters(self) -> dict[str, list[object]]:
        """The different values that each parameter has among the box's jobs."""
        found: dict[str, list[object]] = defaultdict(list)
        for stamp in self.files.values():
            plugins = {
                name: {"code": record["code"], **record.get("options", {})}
                for name, record in stamp.parameters.get("plugins", {}).items()
            }
            for key, value in flatten({**stamp.parameters, "plugins": plugins}):
                if value not in found[key]:
                    found[key].append(value)
        return found

    @property
    def sources(self) -> list[str]:
        """The names of the downloaded or user's files that the box's jobs read."""
        return list(dict.fromkeys(name for stamp in self.files.values() for name in stamp.sources))


@dataclass(frozen=True)
class Graph:
    """Boxes and the arrows between them, with the size of the whole in pixels."""

    #: From the sources down.
    boxes: list[Box]
    arrows: list[tuple[Box, Box]]
    width: float
    height: float


def lay_out(lineage: Lineage) -> Graph:
    """Arrange a lineage as a graph of rules, leaving out any arrow that a longer path implies."""
    stamps = {node.file: node.stamp for node in lineage.nodes() if node.stamp}
    inputs = {
        name: [each for each in stamp.inputs if each in stamps] for name, stamp in stamps.items()
    }
    boxes: dict[tuple[str, int], Box] = {}
    box_of: dict[str, Box] = {}
    for name in TopologicalSorter(inputs).static_order():
        depth = max((box_of[each].depth + 1 for each in inputs[name]), default=0)
        rule = stamps[name].rule
        box_of[name] = boxes.setdefault((rule, depth), Box(rule, depth))
        box_of[name].files[name] = stamps[name]
    ordered = sorted(boxes.values(), key=lambda box: box.depth)
    parents = {
        box: list(dict.fromkeys(box_of[each] for name in box.files for each in inputs[name]))
        for box in ordered
    }
    above: dict[Box, set[Box]] = {}
    for box in ordered:
        implied = set().union(*(above[parent] for parent in parents[box]))
        above[box] = implied.union(parents[box])
        parents[box] = [parent for parent in parents[box] if parent not in implied]
    width = _place(ordered, parents)
    arrows = [(parent, box) for box in ordered for parent in parents[box]]
    return Graph(ordered, arrows, width, ordered[-1].y + BOX_HEIGHT + 1)


def _place(boxes: list[Box], parents: dict[Box, list[Box]]) -> float:
    """Set each box's `x` as near under its parents as is free, and return the graph's width."""
    last_child = {parent: box.depth for box in boxes for parent in parents[box]}
    for depth in range(boxes[-1].depth + 1):
        passing = [box for box in boxes if box.depth < depth < last_child.get(box, 0)]
        taken = [(box.x - _GAP, box.x + _GAP) for box in passing]
        for box in (box for box in boxes if box.depth == depth):
            wanted, half = fmean([parent.x for parent in parents[box]] or [0]), box.width / 2
            places = [wanted, *(x for low, high in taken for x in (low - half, high + half))]
            free = [x for x in places if not any(a - half < x < b + half for a, b in taken)]
            box.x = min(free, key=lambda x: abs(x - wanted))
            taken.append((box.x - half - _GAP, box.x + half + _GAP))
    left = min(box.x - box.width / 2 for box in boxes) - 1
    for box in boxes:
        box.x = round(box.x - left, 1)
    return max(box.x + box.width / 2 for box in boxes) + 1
