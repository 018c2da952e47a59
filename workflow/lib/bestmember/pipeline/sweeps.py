"""Start a sweep from the command line, and check and announce any sweep before its jobs run."""

import json
import re
from argparse import Namespace
from collections.abc import Iterator, Mapping, Sequence
from itertools import product
from pathlib import Path
from typing import Any

from bestmember.config.scenarios import MOST_RUNS
from bestmember.config.unknown_keys import describe_unknown_claim
from bestmember.config.yaml_text import parse_yaml
from bestmember.diff.published import PUBLISHED
from bestmember.errors import InputError
from bestmember.pipeline.graph import GraphJob
from bestmember.pipeline.request import format_assignments
from bestmember.provenance.freshness import FileProblem
from bestmember.provenance.paths import CLAIMS
from bestmember.storage.files import read_table
from bestmember.util.text import format_count

_EXAMPLE = "bestmember sweep lorenz95 forcing=8,10 seed=0,1"


def aim_at_sweep(args: Namespace, plot: Mapping[str, str | None]) -> None:
    """Turn the words of `bestmember sweep` into the target `sweep` and its settings, in place.

    Parameters
    ----------
    args
        Snakemake's parsed arguments. Its `targets` are the study and the words KEY=VALUES.
    plot
        The keys of `sweep.plot`. One that is None is left to the config.
    """
    words = list(map(str, args.targets))
    settings: dict[str, Any] = (
        {"sweep.study": words.pop(0)} if words and "=" not in words[0] else {}
    )
    settings |= {"sweep.values": read_values(words)} if words else {}
    settings |= {f"sweep.plot.{key}": value for key, value in plot.items() if value is not None}
    args.targets, args.config = ["sweep"], [*args.config, *format_assignments(settings)]


def read_values(words: Sequence[str]) -> dict[str, list[Any]]:
    """Read words KEY=VALUE,VALUE,... as each key's values. A repeated key's values add up.

    >>> read_values(["forcing=8,10", "search_leads=[0,2],[0,4]", "seed=0..2", "seed=7"])
    {'forcing': [8, 10], 'search_leads': [[0, 2], [0, 4]], 'seed': [0, 1, 2, 7]}
    """
    swept: dict[str, list[Any]] = {}
    for word in words:
        key, _, text = (part.strip() for part in word.partition("="))
        if not key or not text:
            raise InputError(
                f"`{word}` is not KEY=VALUES. Join a key's values by commas with no spaces, as in: "
                f"{_EXAMPLE}"
            )
        for value in parse_yaml(f"[{text}]", word):
            swept.setdefault(key, []).extend(_expand_range(value, word))
    return swept


def announce_sweeps(
    jobs: Sequence[GraphJob], problems: Sequence[FileProblem], results: Path
) -> Iterator[str]:
    """Yield a line with the numbers of runs and jobs of each sweep among some planned jobs.

    `problems` is what is wrong with the jobs' outputs in the folder `results`.

    Raises
    ------
    InputError
        If a swept key changes no job, or the claim to draw is not known.
    """
    makers = {name: job for job in jobs for name in job.outputs}
    wrong = {problem.file for problem in problems}
    for last in (job for job in jobs if job.script.parts[-2:] == ("sweep", "plot.py")):
        tables = makers[last.inputs[0]]
        swept = dict(tables.parameters["swept"])
        _refuse_idle_keys(swept, [makers[name] for name in tables.inputs], tables)
        _refuse_unknown_claim(last.parameters["claim"], tables, results)
        needed = _list_upstream(last, makers)
        due = sum(not wrong.isdisjoint(outputs) for outputs in needed)
        sizes = " x ".join(f"{len(values)} {key}" for key, values in swept.items())
        runs, done = format_count(len(tables.inputs), "run"), len(needed) - due
        yield (
            f"Sweep of {tables.parameters['study']}: {runs} ({sizes}), "
            f"{format_count(due, 'job')} to do" + (f" and {done} up to date." if done else ".")
        )


def list_sweep_files(jobs: Sequence[GraphJob]) -> list[str]:
    """List the tables and the PNG figure of each sweep among some planned jobs."""
    names = (name for job in jobs if job.script.parent.name == "sweep" for name in job.outputs)
    return [name for name in names if name.endswith(("/sweep.csv", "/sweep.nc", "/sweep.png"))]


def _expand_range(value: Any, word: str) -> Sequence[Any]:
    ends = re.fullmatch(r"(-?\d+)\.\.(-?\d+)", value) if isinstance(value, str) else None
    if not ends:
        return [value]
    first, last = map(int, ends.groups())
    if not 0 <= last - first < MOST_RUNS:
        raise InputError(f"{word}: a range goes upward, and has at most {MOST_RUNS} values.")
    return range(first, last + 1)


def _list_upstream(last: GraphJob, makers: Mapping[str, GraphJob]) -> set[tuple[str, ...]]:
    """Return the outputs of a job, and those of each job that it needs."""
    found, waiting = {last.outputs}, [last]
    while waiting:
        for job in filter(None, map(makers.get, waiting.pop().inputs)):
            if job.outputs not in found:
                found.add(job.outputs)
                waiting.append(job)
    return found


def _refuse_idle_keys(
    swept: Mapping[str, Sequence[Any]], claims: Sequence[GraphJob], tables: GraphJob
) -> None:
    """Refuse a key if runs that differ only in it have the same job for their claims."""
    # A caveat only repeats the settings.
    recipes = [json.dumps([job.inputs, {**job.parameters, "caveat": ""}]) for job in claims]
    places = list(product(*(range(len(values)) for values in swept.values())))
    for axis, (key, values) in enumerate(swept.items()):
        others = [place[:axis] + place[axis + 1 :] for place in places]
        if len(values) > 1 and len(set(zip(others, recipes, strict=True))) == len(set(others)):
            raise InputError(
                f"With these settings, `{key}` reaches no claim of {tables.parameters['study']}, "
                "so its values would all give the same results. Take it out of the sweep."
            )


def _refuse_unknown_claim(claim: str | None, tables: GraphJob, results: Path) -> None:
    """Refuse a slip in a claim's id now, since the figure's job comes only after all the runs."""
    if claim is None:
        return
    made = [path for name in tables.inputs if (path := results / name).is_file()]
    # The claims of a user's own system are known only once one of its runs has been made.
    is_published = "." not in tables.parameters["study"] and (PUBLISHED / CLAIMS).is_file()
    known = made or ([PUBLISHED / CLAIMS] if is_published else [])
    ids = {row.get("id", "") for path in known for row in read_table(path)}
    if known and claim not in ids:
        raise InputError(
            f"{describe_unknown_claim(claim, ids)} Run the sweep without choosing a claim, and the "
            "column `id` of its sweep.csv will list them all. Choosing one then only redraws."
        )
