"""The folder's record, `ro-crate-metadata.json`: a Workflow Run RO-Crate.

It is assembled after every run, with an action for each run in the history and for each job whose
files are still there.
"""

import hashlib
import json
import mimetypes
from collections.abc import Iterator, Sequence
from os.path import commonpath
from pathlib import Path
from typing import Any
from urllib.parse import quote, unquote

from bestmember.provenance.history import Run
from bestmember.provenance.paths import IN_PIPELINE, PIPELINE, RECEIPTS, RECORD
from bestmember.provenance.stamps import Receipt, receipts
from bestmember.storage.files import write_text

Entity = dict[str, Any]

_CRATE = "https://w3id.org/ro/crate/1.1"
_SNAKEMAKE = "https://w3id.org/workflowhub/workflow-ro-crate#snakemake"
_PROFILES = {
    "https://w3id.org/ro/wfrun/process/0.5": ("Process Run Crate", "0.5"),
    "https://w3id.org/ro/wfrun/workflow/0.5": ("Workflow Run Crate", "0.5"),
    "https://w3id.org/workflowhub/workflow-ro-crate/1.0": ("Workflow RO-Crate", "1.0"),
}


def keep_workflow(results: Path, files: Sequence[Path]) -> list[str]:
    """Copy a Snakefile and its includes into the folder, once for each version, and name them."""
    root = PIPELINE if all(f.is_relative_to(PIPELINE) for f in files) else commonpath(files)
    texts = {file.relative_to(root).as_posix(): file.read_text("utf-8") for file in files}
    version = hashlib.sha256(json.dumps(texts).encode()).hexdigest()[:12]
    copies = {f"{RECEIPTS}/workflows/{version}/{name}": text for name, text in texts.items()}
    for name, text in copies.items():
        if not (results / name).is_file():
            write_text(text, results / name)
    return list(copies)


def present_files(results: Path) -> dict[str, Receipt]:
    """What the record should list."""
    return {name: receipt for name, receipt in receipts(results) if (results / name).is_file()}


def describes_folder(results: Path) -> bool:
    """Whether there is a record that lists just those, and whose workflows are there."""
    try:
        graph = json.loads((results / RECORD).read_bytes())["@graph"]
        files = {unquote(e["@id"]): e.get("sha256") for e in graph if "File" in e["@type"]}
    except (OSError, ValueError, LookupError, TypeError):
        return False
    listed = {name: checksum for name, checksum in files.items() if checksum}
    present = {name: receipt.sha256 for name, receipt in present_files(results).items()}
    return listed == present and all((results / name).is_file() for name in files)


def write_record(results: Path, runs: Sequence[Run]) -> None:
    made = present_files(results)
    jobs: dict[tuple[str, str], list[str]] = {}
    for name, receipt in made.items():
        job = json.dumps([receipt.stamp.rule, receipt.stamp.wildcards], sort_keys=True)
        jobs.setdefault((job, receipt.started), []).append(name)
    # Of runs that wrote the same bytes, the last one made the file that is here.
    makers = {
        name: run.number
        for run in runs
        for name, checksum in run.outputs.items()
        if name in made and made[name].sha256 == checksum
    }
    entities = [
        *(entity for run in runs for entity in _run(run, makers, latest=run is runs[-1])),
        *(entity for run in runs for entity in _workflow(run.workflow, results)),
        *(_file(name, receipt) for name, receipt in made.items()),
        *(entity for names in jobs.values() for entity in _job(names, made)),
    ]
    graph = {entity["@id"]: entity for entity in entities}
    crate = {
        "@context": [f"{_CRATE}/context", "https://w3id.org/ro/terms/workflow-run/context"],
        "@graph": [*_frame(list(graph.values()), runs[-1]), *graph.values()],
    }
    write_text(json.dumps(crate, indent=1) + "\n", results / RECORD)


def _run(run: Run, makers: dict[str, int], *, latest: bool) -> Iterator[Entity]:
    id, prefix = ("#run", "#") if latest else (f"#run/{run.number}", f"#run/{run.number}/")
    facts = {
        "config": json.dumps(run.config),
        "requests": json.dumps([run.request]),
        "git_commit": run.git_commit,
        "git_dirty": run.git_dirty,
        "platform": run.platform,
        "python": run.python,
    }
    status = "CompletedActionStatus" if run.status == "succeeded" else "FailedActionStatus"
    yield {
        "@id": id,
        "@type": "CreateAction",
        "name": f"Run {run.number}: {' '.join(run.request['targets'])}",
        "description": f"It wrote {len(run.outputs)} files. Its results are those still here.",
        "instrument": _link(quote(run.workflow[0])),
        "object": [_link(prefix + name) for name in facts],
        "result": [_link(quote(name)) for name, maker in makers.items() if maker == run.number],
        "startTime": run.started,
        **({"endTime": run.ended} if run.ended else {}),
        "actionStatus": f"http://schema.org/{status}",
    }
    yield from (_property(prefix + name, name, value) for name, value in facts.items())


def _workflow(files: list[str], results: Path) -> Iterator[Entity]:
    main, *included = map(quote, files)
    if not all((results / name).is_file() for name in files):
        yield {"@id": main, "@type": "SoftwareApplication", "name": "bestmember"}
        return
    source = {"encodingFormat": "text/plain", "programmingLanguage": _link(_SNAKEMAKE)}
    yield {
        "@id": main,
        "@type": ["File", "SoftwareSourceCode", "ComputationalWorkflow"],
        "name": "bestmember",
        "hasPart": [_link(id) for id in included],
        **source,
    }
    for id in included:
        yield {"@id": id, "@type": ["File", "SoftwareSourceCode"], "name": Path(id).name, **source}


def _frame(entities: list[Entity], latest: Run) -> Iterator[Entity]:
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
        "datePublished": latest.ended or latest.started,
        "license": "The pipeline is under the MIT licence. Downloaded data keep their own terms.",
        "conformsTo": [_link(profile) for profile in _PROFILES],
        "mainEntity": _link(quote(latest.workflow[0])),
        "hasPart": [_link(each["@id"]) for each in entities if "File" in each["@type"]],
        "mentions": [_link(each["@id"]) for each in entities if each["@type"] == "CreateAction"],
    }
    for profile, (name, version) in _PROFILES.items():
        yield {"@id": profile, "@type": "CreativeWork", "name": name, "version": version}
    yield {
        "@id": _SNAKEMAKE,
        "@type": "ComputerLanguage",
        "name": "Snakemake",
        "url": _link("https://snakemake.readthedocs.io"),
    }


def _job(names: list[str], made: dict[str, Receipt]) -> Iterator[Entity]:
    # A job's last stamp names all that it loaded and credited.
    receipt = max((made[name] for name in names), key=lambda each: each.ended)
    stamp, id = receipt.stamp, f"#job/{quote(names[0])}"
    script = {
        "@id": f"#script/{quote(stamp.script)}/{stamp.code[:12]}",
        "@type": "SoftwareApplication",
        "name": stamp.script,
        "softwareVersion": stamp.code,
        "softwareRequirements": [f"{name} {version}" for name, version in stamp.versions.items()],
    }
    # Files from outside the crate, or since replaced, are known by name and checksum alone.
    here = [n for n, s in stamp.inputs.items() if n in made and made[n].sha256 == s]
    outside = {**stamp.sources, **{n: s for n, s in stamp.inputs.items() if n not in here}}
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
            *(_link(quote(name)) for name in here),
            *(_link(entity["@id"]) for entity in used),
        ],
        "result": [_link(quote(name)) for name in names],
        "startTime": receipt.started,
        "endTime": receipt.ended,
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
