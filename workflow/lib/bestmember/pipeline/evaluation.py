"""Run the station study on a user's forecasts: check them, store them, and start the pipeline."""

import json
import sys
import warnings
from collections.abc import Iterable, Mapping, Sequence
from contextlib import redirect_stdout
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

import numpy as np
import xarray as xr

from bestmember.archive import periods
from bestmember.archive.areas import is_grid
from bestmember.chain.dress import Size
from bestmember.chain.fit import fit_quietly
from bestmember.chain.mean_scores import check_event, usual_block
from bestmember.chain.predict import Predictor
from bestmember.chain.recent_errors import uses_recent_errors
from bestmember.chain.recent_runs import join_recent_runs, load_recent_runs
from bestmember.chain.score import score
from bestmember.config.loading import validate
from bestmember.dressing.options import Omega, Options
from bestmember.errors import InputError, InputWarning
from bestmember.pipeline import own_methods
from bestmember.pipeline.audit import plan_request
from bestmember.pipeline.folder import list_written_files
from bestmember.pipeline.launch import Workflow, launch
from bestmember.pipeline.lock import lock_folder
from bestmember.pipeline.request import Request, format_assignments
from bestmember.provenance import stamps
from bestmember.provenance.code.cache import CodeCache
from bestmember.provenance.code.fingerprint import LIBRARY
from bestmember.provenance.ownership import (
    is_ours,
    make_room,
    refuse_foreign_folder,
    remove_result,
    set_aside,
)
from bestmember.provenance.paths import PIPELINE
from bestmember.provenance.stamped_files import write_result
from bestmember.storage.disk import require_writable
from bestmember.storage.files import load, open_netcdf, read_table, write_text
from bestmember.storage.outputs import require_not_input
from bestmember.storage.save import save
from bestmember.studies.league.advice import RECENT_RUNS, format_advice, format_next_step
from bestmember.studies.league.tables import list_behind_climatology
from bestmember.studies.stations.tables import conclusion

_SNAKEFILE = "workflow/rules/evaluate.smk"
ARCHIVE = "data/archive.nc"
_MODEL = "model.nc"
_PITFALL_HOURS = 96
_FIT_KEYS = ("omega", "remove_bias", "season_days", "across", "lower_bound")


def evaluate(
    archive: xr.Dataset,
    directory: str | Path,
    *,
    split: object = None,
    threshold: float | None = None,
    below: bool = False,
    cost_loss: Sequence[float] = (),
    groups: str | None = None,
    league: bool = True,
    methods: Sequence[str | Path] = (),
    method_options: Mapping[str, Any] | None = None,
    seed: int = 0,
    sources: Iterable[Path] = (),
    bin_width: float = 2.0,
    hybrid_size: Size = "exact",
    omega: Omega = "spread",
    remove_bias: bool = False,
    season_days: float | None = None,
    across: str | Sequence[str] = (),
    lower_bound: float | None = None,
    upper_bound: float | None = None,
    obs_delay: float = 0.0,
    pitfall_lead: float | None = None,
    drawn_members: int = 102,
    bootstrap_block: float | None = None,
    bootstrap_resamples: int | None = None,
    morning: Mapping[str, Sequence[str]] | None = None,
) -> str:
    """Recommend a method for an archive and save its model; then run the whole station study.

    Parameters
    ----------
    archive
        Forecasts with their observations.
    directory
        A new folder, or that of an earlier study, of which only what has changed is redone.
    split
        The first start of the test period, as for `split`. By default, the middle one.
    threshold, below, cost_loss
        Also score an event, as `mean_scores` does.
    league
        Whether to compare every method.
    methods, method_options
        Plug-ins to enter in that league, as files or names, and values for their `OPTIONS`.
    seed
        The root of every random stream.
    sources
        The files that the archive was read from, for the provenance to name.
    bin_width, hybrid_size
        The `bin_width` and `size` of `score`.
    groups, omega, remove_bias, season_days, across, lower_bound, upper_bound, obs_delay
        As for `fit`.
    pitfall_lead
        The one lead on which Fig. 13 finds best members. By default 96 hours, or the middle lead
        if that is shorter.
    drawn_members
        The hybrid members in Fig. 11.
    bootstrap_block, bootstrap_resamples
        The days in a block, by default up to 10, and how often blocks are drawn: by default 200
        times, or 50 for a very large archive.
    morning
        How the printed command for every morning names and reads the day's files, as in the config
        key `evaluate.morning`. By default they are CSV files that need no flags.

    Returns
    -------
    The recommendation and the study's conclusion, in words. `directory` holds `report.html`, and
    as `model.nc` the recommended model, which was chosen and fitted on the training period. If
    that learns from recent errors, `recent.nc` holds the archive's last runs for `dress --recent`.

    References
    ----------
    Roulston and Smith (2003), Combining dynamical and statistical ensembles, Tellus 55A, 16–30.
    The study is their section 4.

    Examples
    --------
    >>> import bestmember as bm
    >>> conclusion = bm.evaluate(archive, "study", league=False)  # doctest: +SKIP
    """
    directory = Path(directory).absolute()
    training, test = periods.split(archive, split)
    check_event(threshold, below, cost_loss)
    Options(lower_bound=lower_bound, upper_bound=upper_bound, obs_delay=obs_delay)  # checks them
    leads = archive["lead"].to_numpy()
    forecasts = archive["forecast"].size // archive.sizes["member"] // archive.sizes["init"]
    if pitfall_lead is None:
        pitfall_lead = float(leads[np.abs(leads - min(_PITFALL_HOURS, np.median(leads))).argmin()])
    if bootstrap_resamples is None:
        bootstrap_resamples = 200 if forecasts < 2000 else 50
    stations = {
        "bin_width": bin_width,
        "hybrid_size": hybrid_size,
        "omega": omega,
        "remove_bias": remove_bias,
        "season_days": season_days,
        "across": [across] if isinstance(across, str) else list(across),
        "lower_bound": lower_bound,
        "pitfall_lead": pitfall_lead,
        "drawn_members": drawn_members,
        "bootstrap_block": usual_block(test) if bootstrap_block is None else bootstrap_block,
        "bootstrap_resamples": bootstrap_resamples,
    }
    own = {
        "split": None if split is None else str(split),
        "trajectories": bool((leads > 0).sum() > 2 and archive.sizes["member"] > 1),
        "grid": is_grid(archive),
        "league": league,
        "groups": groups,
        "upper_bound": upper_bound,
        "obs_delay": obs_delay,
        "threshold": threshold,
        "below": below,
        "cost_loss": list(cost_loss),
        **({"morning": dict(morning)} if morning else {}),
    }
    sections = {"seed": seed, "stations": stations, "evaluate": own}
    entrants = own_methods.read_entrants(methods, method_options or {}, league=league)
    sections |= own_methods.configure_entrants(entrants)
    request = Request(_SNAKEFILE, ".", assignments=format_assignments(sections))
    config = validate(json.loads(request.config()))
    past, later = _rehearse(training, test, config.stations.model_dump(mode="json"), groups)
    bounds = {"lower_bound": lower_bound, "upper_bound": upper_bound}
    own_methods.rehearse_entrants(
        entrants, past, later, across=across, groups=groups, obs_delay=obs_delay, **bounds
    )
    sources, written = list(sources), _plan_written_files(request)
    _check_folder(directory, written, sources)
    with lock_folder(directory), redirect_stdout(sys.stderr):
        _store(archive, directory, sources)
        # What an earlier study made here, and this one will not, would pass for new.
        for name in {name for name, _ in stamps.read_receipts(directory)} - set(written):
            remove_result(directory, name)
        print(f"Running the study in {directory}", file=sys.stderr)
        workflow = Workflow(directory, PIPELINE / _SNAKEFILE, ".")
        status = launch(["all", "--config", *request.assignments], workflow, summarise=False)
    if status:
        raise InputError(f"The study stopped. The cause is above, and in {directory / 'logs'}.")
    table, model = load(directory / "data/recommended.nc"), load(directory / _MODEL)
    step = format_next_step(
        model,
        saved_as=str(directory / _MODEL),
        threshold=threshold,
        below=below,
        inputs=config.evaluate.morning.model_dump(),
    )
    if uses_recent_errors(model):
        _start_recent_runs(archive, model, directory)
    return "\n\n".join(
        [format_advice(table, model), step, "\n".join(_list_conclusions(directory, own, entrants))]
    )


def _start_recent_runs(archive: xr.Dataset, model: xr.Dataset, directory: Path) -> None:
    """Store the archive's last runs for the first morning, and keep those of earlier mornings."""
    with warnings.catch_warnings(action="ignore", category=InputWarning):
        runs = Predictor(archive, model).archive
    try:
        runs = join_recent_runs(load_recent_runs(directory / RECENT_RUNS), runs)
    except InputError:
        print(set_aside(directory, RECENT_RUNS), file=sys.stderr)
        runs = join_recent_runs(None, runs)
    save(runs, directory / RECENT_RUNS)


def _rehearse(
    training: xr.Dataset, test: xr.Dataset, settings: dict[str, Any], groups: str | None
) -> tuple[xr.Dataset, xr.Dataset]:
    """Run the chain on one station, so that a mistake shows before any file does, and return it."""
    for name, part in (("training", training), ("test", test)):
        if not part["observed"].notnull().any():
            raise InputError(
                f"The {name} period, {periods.format_period(part)}, has no observations."
            )
    verified = training["observed"].count(["init", "lead"])
    fullest = {dim: [int(i)] for dim, i in verified.argmax(...).items()} if verified.dims else {}
    past, later = (part.isel(fullest).load() for part in (training, test))
    model = fit_quietly(past, **{key: settings[key] for key in _FIT_KEYS})
    score(later, model, bin_width=settings["bin_width"], size=1, scores=["ignorance"])
    if groups:
        fit_quietly(past.isel(lead=[-1]), "distinguishable", groups=groups)
    return past, later


def _plan_written_files(request: Request) -> list[str]:
    """Return the name of every file that the study will write, without touching its folder."""
    with TemporaryDirectory() as empty:
        write_text("", Path(empty, ARCHIVE))
        plan = plan_request(Path(empty), request)
    archive_receipt = stamps.receipt_path(Path(), ARCHIVE).as_posix()
    return [ARCHIVE, archive_receipt, *list_written_files(plan.asked, plan.info)]


def _check_folder(directory: Path, written: list[str], sources: list[Path]) -> None:
    if directory.is_file():
        raise InputError(
            f"{directory} is a file. Give -o a new folder, or that of an earlier study."
        )
    earlier = [name for name, _ in stamps.read_receipts(directory)]
    for name in (*written, *earlier, RECENT_RUNS):
        # A study may be run again on its own stored copy of the forecasts.
        if name != ARCHIVE or not is_ours(directory, name):
            require_not_input(directory / name, sources)
    refuse_foreign_folder(directory, written)
    require_writable(directory)


def _store(archive: xr.Dataset, directory: Path, sources: Iterable[Path]) -> None:
    paths: dict[str, Path] = {}
    for path in sources:
        paths[path.name if path.name not in paths else f"{path.name} ({len(paths)})"] = path
    checksums = {name: stamps.sha256(path) for name, path in paths.items()}
    code = CodeCache(directory)
    versions = code.pin(LIBRARY / "readers" / "reading.py").read_versions()
    code.save()
    stamp = stamps.Stamp(
        "convert", "bestmember evaluate", "", {}, {}, None, {}, versions, checksums
    )
    for message in make_room(directory, [ARCHIVE, stamps.receipt_path(Path(), ARCHIVE).as_posix()]):
        print(message, file=sys.stderr)
    write_result(archive, directory, ARCHIVE, stamp, source_paths=paths)


def _list_conclusions(
    directory: Path, own: dict[str, Any], entrants: own_methods.Entrants
) -> Iterable[str]:
    with open_netcdf(directory / ARCHIVE) as archive:
        single = "best guess" if "best_guess" in archive else "first member"
    yield from conclusion(load(directory / "data/summary.nc"), single)
    if own["league"]:
        rows = sorted(
            read_table(directory / "league.csv"), key=lambda row: float(row["crps"] or "inf")
        )
        ranking = ", ".join(
            f"{row['method']} {float(row['crps'] or 'nan'):.3g}" for row in rows[:4]
        )
        yield f"- The best methods, by CRPS on the league's leads and stations: {ranking}."
        yield from own_methods.describe_entrants(entrants, rows)
        if losers := list_behind_climatology(load(directory / "data/league.nc")):
            yield f"- These lose to climatology there: {', '.join(losers)}."
    if own["threshold"] is not None:
        yield f"- The event's skill and value are in {directory / 'event.csv'}."
    with open_netcdf(directory / "data/model_best-member.nc") as model:
        yield from (f"Caution, of the hybrid: {remark}" for remark in model.remarks.splitlines())
