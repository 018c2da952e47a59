"""The folder's RO-Crate, `ro-crate-metadata.json`: its provenance in a form that other tools read.

It follows the Workflow Run RO-Crate profile. It is assembled after every run from the history and
the receipts, with an action for each run and for each job whose files are still there.
"""

import hashlib
import json
from collections.abc import Collection, Iterator, Sequence
from os.path import commonpath
from pathlib import Path
from typing import Any
from urllib.parse import quote

from bestmember.provenance.history import Run, find_makers
from bestmember.provenance.outside_data import is_given
from bestmember.provenance.ownership import forget_checksums, read_checksums, record_checksums
from bestmember.provenance.paths import IN_PIPELINE, PIPELINE, RECEIPTS, RECORD, RUNS
from bestmember.provenance.stamps import Receipt, read_receipts, sha256
from bestmember.storage.files import write_text

#: One node of the crate's JSON-LD graph.
Entity = dict[str, Any]

_WORKFLOWS = f"{RECEIPTS}/workflows/"
_PLUGINS = f"{RECEIPTS}/plugins/"
_CRATE = "https://w3id.org/ro/crate/1.1"
_SNAKEMAKE = "https://w3id.org/workflowhub/workflow-ro-crate#snakemake"
# Python's own table differs between machines, and equal results must give equal crates.
_MEDIA_TYPES = {
    ".csv": "text/csv",
    ".gz": "application/gzip",
    ".html": "text/html",
    ".json": "application/json",
    ".md": "text/markdown",
    ".nc": "application/x-netcdf",
    ".pdf": "application/pdf",
    ".png": "image/png",
}
_PROFILES = {
    "https://w3id.org/ro/wfrun/process/0.5": ("Process Run Crate", "0.5"),
    "https://w3id.org/ro/wfrun/workflow/0.5": ("Workflow Run Crate", "0.5"),
    "https://w3id.org/workflowhub/workflow-ro-crate/1.0": ("Workflow RO-Crate", "1.0"),
}


def keep_workflow(results: Path, files: Sequence[Path]) -> list[str]:
    """Copy a Snakefile and its includes into a results folder, and return the copies' names.

    Each version is kept once, in a folder that is named by a hash of its content.
    """
    root = PIPELINE if all(f.is_relative_to(PIPELINE) for f in files) else commonpath(files)
    texts = {file.relative_to(root).as_posix(): file.read_text("utf-8") for file in files}
    copies = {f"{_name_workflow(texts)}/{name}": text for name, text in texts.items()}
    for name, text in copies.items():
        if not (results / name).is_file():
            write_text(text, results / name)
    return list(copies)


def find_edited_workflows(results: Path, runs: Sequence[Run]) -> Iterator[str]:
    """Yield each folder of Snakefile copies whose content no longer has the hash in its name."""
    for names in dict.fromkeys(tuple(run.workflow) for run in runs):
        if names[0].startswith(_WORKFLOWS) and all((results / name).is_file() for name in names):
            folder = _WORKFLOWS + names[0].removeprefix(_WORKFLOWS).partition("/")[0]
            texts = {
                name.removeprefix(f"{folder}/"): (results / name).read_text("utf-8", "replace")
                for name in names
            }
            if _name_workflow(texts) != folder:
                yield folder


def _name_workflow(texts: dict[str, str]) -> str:
    return _WORKFLOWS + hashlib.sha256(json.dumps(texts).encode()).hexdigest()[:12]


def list_present_files(results: Path) -> dict[str, Receipt]:
    """Return the receipt of each result that a folder still holds, by name."""
    return {name: receipt for name, receipt in read_receipts(results) if (results / name).is_file()}


def is_crate_edited(results: Path) -> bool | None:
    """Say whether the RO-Crate was changed since a run wrote it.

    Returns None if there is no crate or no checksum of it, which earlier releases did not keep.
    """
    checksum = read_checksums(results).get(RECORD)
    return (
        checksum != sha256(results / RECORD) if checksum and (results / RECORD).is_file() else None
    )


def describes_folder(results: Path, runs: Sequence[Run]) -> bool:
    """Say whether the RO-Crate matches the files that a folder holds, and its runs."""
    try:
        stored = json.loads((results / RECORD).read_bytes())["@graph"]
        # The first release laid its crate out in another way, and kept no history beside it.
        whole = (results / RUNS).is_dir()
        facts = _list_facts(stored, with_actions=whole)
        # Earlier releases listed neither a run's input files nor the copies of plug-ins.
        graphs = (_assemble(results, runs, with_inputs=each)["@graph"] for each in (True, False))
        return any(facts == _list_facts(graph, with_actions=whole) for graph in graphs)
    except (OSError, ValueError, LookupError, TypeError, AttributeError):
        return False


def _list_facts(graph: list[Entity], *, with_actions: bool) -> dict[str, Any]:
    files = {e["@id"]: e.get("sha256") for e in graph if "File" in e["@type"]}
    actions = {e["@id"]: e for e in graph if e["@type"] in ("CreateAction", "PropertyValue")}
    return files | actions if with_actions else files


def write_crate(results: Path, runs: Sequence[Run]) -> None:
    """Write a folder's RO-Crate from its receipts and its `runs`, and keep the crate's checksum."""
    text = json.dumps(_assemble(results, runs), indent=1) + "\n"
    forget_checksums(results, [RECORD])  # or a kill just now would look like an edit
    write_text(text, results / RECORD)
    record_checksums(results, [RECORD])


def _assemble(results: Path, runs: Sequence[Run], *, with_inputs: bool = True) -> dict[str, Any]:
    made = list_present_files(results)
    jobs: dict[tuple[str, str], list[str]] = {}
    for name, receipt in made.items():
        job = json.dumps([receipt.stamp.rule, receipt.stamp.wildcards], sort_keys=True)
        jobs.setdefault((job, receipt.started), []).append(name)
    makers = {name: run.number for name, run in find_makers(runs, made).items()}
    sources = _find_sources(made, makers) if with_inputs else {}
    entities = [
        *(
            entity
            for run in runs
            for entity in _describe_run(
                run, makers, sources.get(run.number, ()), latest=run is runs[-1]
            )
        ),
        *(_describe_plugin_copies(results) if with_inputs else ()),
        *(entity for run in runs for entity in _describe_workflow(run.workflow, results)),
        *(describe_file(name, each.sha256, each.size) for name, each in made.items()),
        *(entity for names in jobs.values() for entity in _describe_job(names, made)),
    ]
    graph = {entity["@id"]: entity for entity in entities}
    return {
        "@context": [f"{_CRATE}/context", "https://w3id.org/ro/terms/workflow-run/context"],
        "@graph": [*_describe_crate(list(graph.values()), runs[-1]), *graph.values()],
    }


def _find_sources(made: dict[str, Receipt], makers: dict[str, int]) -> dict[int, set[str]]:
    """Return the checksums of the outside files that each run took in, by the run's number."""
    sources: dict[int, set[str]] = {}
    for name, number in makers.items():
        # `evaluate` stores the user's forecasts before its run begins.
        given = [each for each in made[name].stamp.inputs if each in made and is_given(made[each])]
        for each in (name, *given):
            sources.setdefault(number, set()).update(made[each].stamp.sources.values())
    return sources


def _describe_plugin_copies(results: Path) -> Iterator[Entity]:
    for name, checksum in sorted(read_checksums(results).items()):
        if name.startswith(_PLUGINS) and (results / name).is_file():
            file = describe_file(name, checksum, (results / name).stat().st_size)
            yield file | {"description": "A copy of a file of a plug-in, as a run used it."}


def _describe_run(
    run: Run, makers: dict[str, int], sources: Collection[str], *, latest: bool
) -> Iterator[Entity]:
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
        "instrument": link(quote(run.workflow[0])),
        "object": [
            *(link(prefix + name) for name in facts),
            *(link(f"#source/{checksum}") for checksum in sorted(sources)),
        ],
        "result": [link(quote(name)) for name, maker in makers.items() if maker == run.number],
        "startTime": run.started,
        **({"endTime": run.ended} if run.ended else {}),
        "actionStatus": f"http://schema.org/{status}",
    }
    yield from (_make_property(prefix + name, name, value) for name, value in facts.items())


def _describe_workflow(files: list[str], results: Path) -> Iterator[Entity]:
    main, *included = map(quote, files)
    if not all((results / name).is_file() for name in files):
        yield {"@id": main, "@type": "SoftwareApplication", "name": "bestmember"}
        return
    source = {"encodingFormat": "text/plain", "programmingLanguage": link(_SNAKEMAKE)}
    yield {
        "@id": main,
        "@type": ["File", "SoftwareSourceCode", "ComputationalWorkflow"],
        "name": "bestmember",
        "hasPart": [link(id) for id in included],
        **source,
    }
    for id in included:
        yield {"@id": id, "@type": ["File", "SoftwareSourceCode"], "name": Path(id).name, **source}


def _describe_crate(entities: list[Entity], latest: Run) -> Iterator[Entity]:
    """Yield the entities that the profiles ask of every crate."""
    yield {
        "@id": RECORD,
        "@type": "CreativeWork",
        "about": link("./"),
        "conformsTo": [link(_CRATE), link(list(_PROFILES)[-1])],
    }
    yield {
        "@id": "./",
        "@type": "Dataset",
        "name": "Results of bestmember",
        "description": "Data, figures and tables, with the jobs that made them.",
        "datePublished": latest.ended or latest.started,
        "license": "The pipeline is under the MIT licence. Downloaded data keep their own terms.",
        "conformsTo": [link(profile) for profile in _PROFILES],
        "mainEntity": link(quote(latest.workflow[0])),
        "hasPart": [link(each["@id"]) for each in entities if "File" in each["@type"]],
        "mentions": [link(each["@id"]) for each in entities if each["@type"] == "CreateAction"],
    }
    for profile, (name, version) in _PROFILES.items():
        yield {"@id": profile, "@type": "CreativeWork", "name": name, "version": version}
    yield {
        "@id": _SNAKEMAKE,
        "@type": "ComputerLanguage",
        "name": "Snakemake",
        "url": link("https://snakemake.readthedocs.io"),
    }


def _describe_job(names: list[str], made: dict[str, Receipt]) -> Iterator[Entity]:
    # A job's last stamp names all that it loaded and credited.
    receipt = max((made[name] for name in names), key=lambda r: (r.ended, len(r.stamp.versions)))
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
            _make_property(f"{id}/{quote(key)}", key, json.dumps(v))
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
        "instrument": link(script["@id"]),
        "object": [
            *(link(quote(name)) for name in here),
            *(link(entity["@id"]) for entity in used),
        ],
        "result": [link(quote(name)) for name in names],
        "startTime": receipt.started,
        "endTime": receipt.ended,
        "actionStatus": "http://schema.org/CompletedActionStatus",
    }
    yield script
    yield from used


def describe_file(name: str, checksum: str, size: int) -> Entity:
    """Return the entity of a file, given its name in the crate, its SHA-256 and its bytes."""
    return {
        "@id": quote(name),
        "@type": "File",
        "name": name,
        "encodingFormat": _MEDIA_TYPES.get(Path(name).suffix, "text/plain"),
        "contentSize": str(size),
        "sha256": checksum,
    }


def _make_property(id: str, name: str, value: object) -> Entity:
    return {"@id": id, "@type": "PropertyValue", "name": name, "value": value}


def link(id: object) -> Entity:
    """Return a reference to the entity with this id."""
    return {"@id": id}
