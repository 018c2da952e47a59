"""The RO-Crate of a whole deposit, whose main workflow is the code that the deposit holds."""

import json
from collections.abc import Mapping
from pathlib import Path
from typing import Any
from urllib.parse import quote

from bestmember.provenance.paths import RECORD
from bestmember.provenance.ro_crate import Entity, describe_file, link
from bestmember.publishing.deposit.layout import CODE, LOCK_FILE, RESULTS, SUMS

_LICENCE = "https://spdx.org/licenses/MIT"


def compose_crate(
    results: Path, files: Mapping[str, tuple[str, int]], snakefile: str, version: str
) -> str:
    """Return the text of a deposit's RO-Crate.

    Parameters
    ----------
    results
        The deposit's results folder, whose own crate describes the runs and the jobs.
    files
        The checksum and size of each file of the deposit, by name.
    snakefile
        The path, within the code, of the Snakefile that made the results.
    version
        The release of bestmember.
    """
    crate = json.loads((results / RECORD).read_bytes())
    inner = {each["@id"] for each in crate["@graph"] if "File" in each["@type"]}
    graph = {each["@id"]: each for each in _move(crate["@graph"], inner)}
    root, main = graph["./"], quote(f"{CODE}/{snakefile}")
    copy = graph[root["mainEntity"]["@id"]]
    for name, (checksum, size) in files.items():
        graph[quote(name)] = describe_file(name, checksum, size) | graph.get(quote(name), {})
    graph[quote(SUMS)] = {"@id": SUMS, "@type": "File", "name": SUMS}
    graph[SUMS]["encodingFormat"] = "text/plain"
    graph[main] |= {
        "@type": ["File", "SoftwareSourceCode", "ComputationalWorkflow"],
        "name": "bestmember",
        "version": version,
        "license": link(_LICENCE),
        "programmingLanguage": copy["programmingLanguage"],
        "softwareRequirements": link(f"{CODE}/{LOCK_FILE}"),
    }
    graph["#run"]["instrument"] = link(main)
    graph["README.md"]["about"] = link("./")
    graph[_LICENCE] = {
        "@id": _LICENCE,
        "@type": "CreativeWork",
        "name": "MIT License",
        "description": "The licence of the code. Downloaded data keep their own terms.",
    }
    root |= {
        "description": "Figures, tables and claims, with the code and the jobs that made them.",
        "license": link(_LICENCE),
        "mainEntity": link(main),
        "hasPart": [link(id) for id, each in graph.items() if "File" in each["@type"]],
    }
    return json.dumps(crate | {"@graph": list(graph.values())}, indent=1) + "\n"


def _move(value: Any, files: set[str]) -> Any:
    """Put the results folder's name before the id of each of its files, wherever that stands."""
    if isinstance(value, list):
        return [_move(each, files) for each in value]
    if not isinstance(value, dict):
        return value
    moved: Entity = {key: _move(each, files) for key, each in value.items()}
    return moved | link(f"{RESULTS}/{moved['@id']}") if moved["@id"] in files else moved
