"""Export the chosen results of a folder for a manuscript, if they are up to date."""

from collections.abc import Collection, Iterable, Mapping, Sequence
from dataclasses import replace
from pathlib import Path

from bestmember.errors import InputError
from bestmember.pipeline.audit import plan_again
from bestmember.pipeline.audit_answers import is_other_python
from bestmember.pipeline.checking import check_folder
from bestmember.pipeline.job_plan import JobPlan
from bestmember.pipeline.overview import plan_overview
from bestmember.pipeline.remedy import compose_remedy
from bestmember.provenance.history import find_makers, read_history, read_latest_run
from bestmember.provenance.paths import CLAIMS, PLOTTED, REPORT, RUNS, resolve_results_folder
from bestmember.provenance.ro_crate import list_present_files
from bestmember.publishing.export import Contents, Export, write_export
from bestmember.publishing.print_format import PrintFormat
from bestmember.publishing.selection import choose, name_export
from bestmember.report.content import Section, read_sections
from bestmember.storage.disk import require_writable
from bestmember.util.text import format_count


def export(
    results: str | Path,
    output: str | Path,
    *,
    studies: str | Iterable[str] = (),
    claims: str | Iterable[str] = (),
    figures: str | Iterable[str] = (),
    tables: str | Iterable[str] = (),
    width: str = "84mm",
    max_height: str = "200mm",
    font_size: float = 7,
    formats: str | Iterable[str] = "pdf",
    prune: bool = False,
) -> Export:
    """Write a results folder's numbers, tables and figures in the forms that a manuscript needs.

    Nothing is recomputed, and only the files that differ from the last export are written.
    `docs/export.md` describes the files.

    Parameters
    ----------
    results
        A results folder, or the folder that holds it.
    output
        The folder to write to, which may hold the manuscript too.
    studies
        Export only from these studies. Like the next three, it takes names or shell patterns.
    claims, figures, tables
        If any of the three is given, only what they name is exported. A figure may be followed by
        a width of its own, as in `fig07*=170mm`.
    width
        The width of the figures, with its unit: `mm`, `cm`, `in`, `pt`, `bp` or `pc`.
    max_height
        A figure that would be taller is continued in further files.
    font_size
        The size of the figures' type, in points.
    formats
        Any of `pdf`, `svg` and `png`.
    prune
        Whether to delete the unedited files of earlier exports that are no part of this one.

    Returns
    -------
    An object whose attributes `claims`, `figures` and `tables` hold what the JSON files do. Its
    `written`, `unchanged`, `removed` and `left` list the files of `output` by what befell them.

    Raises
    ------
    InputError
        If a chosen result is stale or damaged, or a name matches nothing. Nothing is then written.

    Examples
    --------
    >>> import bestmember as bm
    >>> done = bm.export("results", "paper", studies="lorenz95")  # doctest: +SKIP
    >>> print(done.claims["ignorance_gain_lead2"]["result"])  # doctest: +SKIP
    """
    form = PrintFormat(width, max_height, font_size, formats)
    chosen = [[each] if isinstance(each, str) else list(each) for each in (claims, figures, tables)]
    sized = [pattern.partition("=") for pattern in chosen[1]]
    forms = [(name, replace(form, width=own) if sign else form) for name, sign, own in sized]
    results, output = resolve_results_folder(Path(results)), Path(output)
    _check_output_folder(output, results)
    if not (latest := read_latest_run(results)):
        raise InputError(f"{results} has no record of a run, so it cannot be shown to be fresh.")

    request, plan = plan_again(results, latest)
    makers = find_makers(read_history(results), list_present_files(results))
    same_python = not is_other_python(list(makers.values()))
    problems = check_folder(results, plan, compare_packages=same_python, overview=False)
    pages = [j.parameters for j in plan_overview(plan, problems, results) if REPORT in j.outputs]
    sections = read_sections(pages[0]["sections"], results, pages[0]["flips"]) if pages else []
    # A file that is damaged has no place in the report, but must not be passed over in silence.
    wrong = {problem.file: problem for problem in problems if problem.problem != "missing"}
    listed = _list_study_files(plan, sections, wrong)
    patterns = [studies] if isinstance(studies, str) else list(studies)
    names = choose(patterns, listed, "studies") if patterns else list(listed)
    files = [file for name in names for file in listed[name]]
    further = [file for file in files if file in wrong] + _list_tables_behind(files, plan, results)
    sections = [each for each in sections if {each.name, each.name.partition("/")[0]} & set(names)]
    contents = _select(sections, further, chosen[0], forms, chosen[2], form)

    wanted = [*contents.claims, *contents.tables, *contents.figures]
    drawn_from = [job.inputs for job in plan.jobs if contents.figures.keys() & set(job.outputs)]
    needed = dict.fromkeys([*wanted, *(name for inputs in drawn_from for name in inputs)])
    if refused := [wrong[name] for name in needed if name in wrong]:
        first, more = refused[0], format_count(len(refused) - 1, "more file")
        raise InputError(
            f"Nothing was exported, because {first.file} is {first.problem}: {first.detail}."
            + (f" {more} cannot be exported either." if refused[1:] else "")
            + f"\nTo mend: {compose_remedy(refused, results, request, plan)}"
        )
    if not wanted:
        raise InputError(f"{results} holds no claims, figures or tables yet. Run a whole study.")
    return write_export(results, contents, output, prune=prune)


def _check_output_folder(output: Path, results: Path) -> None:
    if output.exists() and not output.is_dir():
        raise InputError(f"{output} is a file. Name a folder to export to.")
    if output.resolve().is_relative_to(results.resolve()) or (output / RUNS).is_dir():
        raise InputError(f"{output} is part of a results folder. Export to a folder outside it.")
    require_writable(output)


def _list_study_files(
    plan: JobPlan, sections: Sequence[Section], wrong: Collection[str]
) -> dict[str, list[str]]:
    """Return the results of each study that the folder holds, and of each part such as a system."""
    listed = {}
    for study in plan.info.studies:
        own = [each.name for each in sections if each.name.partition("/")[0] == study.name]
        if own or any(file in wrong for file in study.results):
            listed[study.name] = list(study.results)
        for part in (name for name in own if name != study.name):
            listed[part] = [file for file in study.results if file.startswith(f"{part}/")]
    return listed


def _list_tables_behind(files: Sequence[str], plan: JobPlan, results: Path) -> list[str]:
    """Return the tables that are made along with figures' data, such as a sweep's `sweep.csv`."""
    pictures = {name for name in files if name.endswith(".png")}
    data = {name for job in plan.jobs if pictures & set(job.outputs) for name in job.inputs}
    return [
        name
        for job in plan.jobs
        if data & set(job.outputs)
        for name in job.outputs
        if name.endswith(".csv") and {"data", CLAIMS}.isdisjoint(Path(name).parts)
        if (results / name).is_file()
    ]


def _select(
    sections: Sequence[Section],
    further: Sequence[str],
    claims: Sequence[str],
    figures: Sequence[tuple[str, PrintFormat]],
    tables: Sequence[str],
    usual: PrintFormat,
) -> Contents:
    """Return what the patterns choose among the sections' files and the `further` ones."""
    captions = {item.name: item.caption for section in sections for item in section.items}
    rows = {section.table: section.claims for section in sections if section.table}
    files = list(dict.fromkeys([*captions, *further]))
    unread = {name: [] for name in files if Path(name).name == CLAIMS and name not in rows}  # type: ignore[var-annotated]
    pictures = [name for name in files if name.endswith(".png")]
    others = [
        name
        for name in files
        if name.endswith((".csv", ".txt")) and not name.endswith(PLOTTED)
        if Path(name).name != CLAIMS
    ]
    if not (claims or figures or tables):
        return Contents(rows | unread, others, dict.fromkeys(pictures, usual), captions)
    if claims and unread:  # it cannot be known which claims those tables held
        return Contents(unread)
    ids = set(choose(claims, [row["id"] for own in rows.values() for row in own], "claims"))
    kept = {name: [row for row in own if row["id"] in ids] for name, own in rows.items()}
    whole = _choose_files(tables, [*others, *rows, *unread], "tables")
    kept |= {name: rows.get(name, []) for name in whole if name not in others}
    forms: Mapping[str, PrintFormat] = {
        name: form
        for pattern, form in sorted(figures, key=lambda pair: pair[1] is not usual)
        for name in _choose_files([pattern], pictures, "figures")
    }
    kept = {name: own for name, own in kept.items() if own or name in whole}
    return Contents(kept, [name for name in whole if name in others], forms, captions)


def _choose_files(patterns: Sequence[str], files: Sequence[str], plural: str) -> list[str]:
    by_name = {name_export(file): file for file in files}
    return [by_name[name] for name in choose(map(name_export, patterns), by_name, plural)]
