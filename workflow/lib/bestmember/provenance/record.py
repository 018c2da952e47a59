"""The run's record, `ro-crate-metadata.json`: a Workflow Run RO-Crate with an action for each job.

It is assembled from the receipts after every run, and also tells `audit` what was asked for.
"""

import json
import mimetypes
import platform
import subprocess
from collections.abc import Iterator
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any
from urllib.parse import quote, unquote

from bestmember.files import write_text
from bestmember.pipeline.places import IN_PIPELINE, PIPELINE
from bestmember.pipeline.request import Request
from bestmember.provenance.stamps import RECEIPTS, Receipt, receipts

RECORD = "ro-crate-metadata.json"

Entity = dict[str, Any]

_WORKFLOW = f"{RECEIPTS}/Snakefile"
_CRATE = "https://w3id.org/ro/crate/1.1"
_SNAKEMAKE = "https://w3id.org/workflowhub/workflow-ro-crate#snakemake"
_PROFILES = {
    "https://w3id.org/ro/wfrun/process/0.5": ("Process Run Crate", "0.5"),
    "https://w3id.org/ro/wfrun/workflow/0.5": ("Workflow Run Crate", "0.5"),
    "https://w3id.org/workflowhub/workflow-ro-crate/1.0": ("Workflow RO-Crate", "1.0"),
}


@dataclass(frozen=True)
class Record:
    """What the runs in a folder were asked for, oldest first, and the checksums that they left."""

    requests: list[Request]
    checksums: dict[str, str]


def read_record(results: Path) -> Record | None:
    """The folder's record; None if it has none that can be read."""
    try:
        graph = {
            each["@id"]: each for each in json.loads((results / RECORD).read_bytes())["@graph"]
        }
        requests = [Request(**each) for each in json.loads(graph["#requests"]["value"])]
        files = (graph[part["@id"]] for part in graph["#run"]["result"])
        return Record(requests, {unquote(file["@id"]): file["sha256"] for file in files})
    except (OSError, ValueError, LookupError, TypeError):
        return None


def describes_receipts(record: Record, results: Path) -> bool:
    return record.checksums == {name: receipt.sha256 for name, receipt in receipts(results)}


def write_record(
    results: Path, request: Request, config: str, *, started: str, ended: str, succeeded: bool
) -> None:
    """Describe every file that has a receipt, and the run that has just ended."""
    earlier = record.requests if (record := read_record(results)) else []
    requests = [*(r for r in earlier if not set(r.targets) <= set(request.targets)), request]
    made = dict(receipts(results))
    commit = _git("rev-parse", "HEAD")
    facts = {
        "config": config,
        "requests": json.dumps([asdict(each) for each in requests]),
        "git_commit": commit or "unknown: not run from a git checkout",
        "git_dirty": bool(_git("status", "--porcelain")) if commit else "unknown",
        "platform": platform.platform(),
        "python": platform.python_version(),
    }
    jobs: dict[tuple[str, str], list[str]] = {}
    for name, receipt in made.items():
        jobs.setdefault((receipt.stamp.to_json(), receipt.started), []).append(name)
    actions = [entity for names in jobs.values() for entity in _job(names, made)]
    status = "CompletedActionStatus" if succeeded else "FailedActionStatus"
    run = {
        "@id": "#run",
        "@type": "CreateAction",
        "name": f"The latest run: {' '.join(request.targets)}",
        "instrument": _link(_WORKFLOW),
        "object": [_link(f"#{name}") for name in facts],
        "result": [_link(quote(name)) for name in made],
        "startTime": started,
        "endTime": ended,
        "actionStatus": f"http://schema.org/{status}",
    }
    graph = [
        *_frame(made, [run, *(a for a in actions if a["@type"] == "CreateAction")], ended),
        run,
        *(_property(f"#{name}", name, value) for name, value in facts.items()),
        *(_file(name, receipt) for name, receipt in made.items()),
        *actions,
    ]
    write_text((PIPELINE / request.snakefile).read_text("utf-8"), results / _WORKFLOW)
    crate = {
        "@context": [f"{_CRATE}/context", "https://w3id.org/ro/terms/workflow-run/context"],
        "@graph": list({entity["@id"]: entity for entity in graph}.values()),
    }
    write_text(json.dumps(crate, indent=1) + "\n", results / RECORD)


def _frame(made: dict[str, Receipt], actions: list[Entity], date: str) -> Iterator[Entity]:
    """The entities that the profiles ask of every crate."""
    yield {
        "@id": RECORD,
        "@type": "CreativeWork",
        "about": _link("./"),
        "conformsTo": [_link(_CRATE), _link(list(_PROFILES)[-1])],
    }
    yield {
        "@id": "./",
        "@type": "Dataset",
        "name": "Results of bestmember",
        "description": "Data, figures and tables, with the jobs that made them.",
        "datePublished": date,
        "license": "The pipeline is under the MIT licence. Downloaded data keep their own terms.",
        "conformsTo": [_link(profile) for profile in _PROFILES],
        "mainEntity": _link(_WORKFLOW),
        "hasPart": [_link(quote(name)) for name in (_WORKFLOW, *made)],
        "mentions": [_link(action["@id"]) for action in actions],
    }
    for profile, (name, version) in _PROFILES.items():
        yield {"@id": profile, "@type": "CreativeWork", "name": name, "version": version}
    yield {
        "@id": _WORKFLOW,
        "@type": ["File", "SoftwareSourceCode", "ComputationalWorkflow"],
        "name": "bestmember",
        "encodingFormat": "text/plain",
        "programmingLanguage": _link(_SNAKEMAKE),
    }
    yield {
        "@id": _SNAKEMAKE,
        "@type": "ComputerLanguage",
        "name": "Snakemake",
        "url": _link("https://snakemake.readthedocs.io"),
    }


def _job(names: list[str], made: dict[str, Receipt]) -> Iterator[Entity]:
    receipt = made[names[0]]
    stamp, id = receipt.stamp, f"#job/{quote(names[0])}"
    script = {
        "@id": f"#script/{quote(stamp.script)}/{stamp.code[:12]}",
        "@type": "SoftwareApplication",
        "name": stamp.script,
        "softwareVersion": stamp.code,
        "softwareRequirements": [f"{name} {version}" for name, version in stamp.versions.items()],
    }
    # Files that lie outside the crate are known by name and checksum alone.
    outside = {**stamp.sources, **{n: s for n, s in stamp.inputs.items() if n not in made}}
    used = [
        *(
            _property(f"{id}/{quote(key)}", key, json.dumps(v))
            for key, v in stamp.parameters.items()
        ),
        *(
            {
                "@id": f"#source/{checksum}",
                "@type": "CreativeWork",
                "name": name.removeprefix(IN_PIPELINE),
                "sha256": checksum,
            }
            for name, checksum in outside.items()
        ),
    ]
    yield {
        "@id": id,
        "@type": "CreateAction",
        "name": " ".join([stamp.rule, *(f"{k}={v}" for k, v in stamp.wildcards.items())]),
        "instrument": _link(script["@id"]),
        "object": [
            *(_link(quote(name)) for name in stamp.inputs if name in made),
            *(_link(entity["@id"]) for entity in used),
        ],
        "result": [_link(quote(name)) for name in names],
        "startTime": receipt.started,
        "endTime": max(made[name].ended for name in names),
        "actionStatus": "http://schema.org/CompletedActionStatus",
    }
    yield script
    yield from used


def _file(name: str, receipt: Receipt) -> Entity:
    kind = "application/x-netcdf" if name.endswith(".nc") else mimetypes.guess_type(name)[0]
    return {
        "@id": quote(name),
        "@type": "File",
        "name": name,
        "encodingFormat": kind or "text/plain",
        "contentSize": str(receipt.size),
        "sha256": receipt.sha256,
    }


def _property(id: str, name: str, value: object) -> Entity:
    return {"@id": id, "@type": "PropertyValue", "name": name, "value": value}


def _link(id: object) -> Entity:
    return {"@id": id}


def _git(*arguments: str) -> str:
    """Git's answer about the pipeline's own checkout; empty for an installed package."""
    if not (PIPELINE / ".git").exists():
        return ""
    try:
        done = subprocess.run(["git", *arguments], cwd=PIPELINE, capture_output=True, text=True)
    except OSError:
        return ""
    return done.stdout.strip() if done.returncode == 0 else ""
