"""The station study on a user's own forecasts: check them, store them, and start the pipeline."""

import json
import sys
from collections.abc import Iterable, Sequence
from contextlib import redirect_stdout
from pathlib import Path
from typing import Any

import numpy as np
import xarray as xr

from bestmember.archive import periods
from bestmember.chain.fitting import fit_quietly
from bestmember.chain.scoring import score
from bestmember.chain.summarising import check_event, usual_block
from bestmember.errors import InputError
from bestmember.files import load, open_netcdf, read_table
from bestmember.pipeline.audit import survey_of
from bestmember.pipeline.folder import only_run_in
from bestmember.pipeline.launch import Workflow, launch
from bestmember.pipeline.overview import OVERVIEW
from bestmember.pipeline.request import Request, as_assignments
from bestmember.provenance import stamps
from bestmember.provenance.paths import PIPELINE
from bestmember.provenance.writing import write_stamped
from bestmember.studies.stations.tables import conclusion

_SNAKEFILE = "workflow/rules/evaluate.smk"
_ARCHIVE = "data/archive.nc"
_WRITTEN = ("data", "figures", "logs", "provenance", "report.html", "scores.csv", "league.csv")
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
    seed: int = 0,
    sources: Iterable[Path] = (),
    **settings: Any,
) -> str:
    """Write the study's figures, tables and report to `directory`, and return its conclusion.

    The other keywords are keys of the config's `stations` section, such as `bin_width`. `sources`
    are the files that the archive was read from; the provenance names them.
    """
    directory = Path(directory).absolute()
    training, test = periods.split(archive, split)
    check_event(threshold, below, cost_loss)
    leads = archive["lead"].to_numpy()
    forecasts = archive["forecast"].size // archive.sizes["member"] // archive.sizes["init"]
    stations = {
        "pitfall_lead": float(
            leads[np.abs(leads - min(_PITFALL_HOURS, np.median(leads))).argmin()]
        ),
        "bootstrap_block": usual_block(test),
        "bootstrap_resamples": 200 if forecasts < 2000 else 50,
        **settings,
    }
    own = {
        "split": None if split is None else str(split),
        "trajectories": bool((leads > 0).sum() > 2 and archive.sizes["member"] > 1),
        "league": league,
        "groups": groups,
        "threshold": threshold,
        "below": below,
        "cost_loss": list(cost_loss),
    }
    sections = {"seed": seed, "stations": stations, "evaluate": own}
    request = Request(_SNAKEFILE, ".", assignments=as_assignments(sections))
    _rehearse(training, test, json.loads(request.config())["stations"], groups)
    _require_own_folder(directory)
    with only_run_in(directory), redirect_stdout(sys.stderr):
        _store(archive, directory, sources)
        _clear_left_overs(directory, request)
        print(f"Running the study in {directory}", file=sys.stderr)
        workflow = Workflow(directory, PIPELINE / _SNAKEFILE, ".")
        status = launch(["all", "--config", *request.assignments], workflow, summarise=False)
    if status:
        raise InputError(f"The study stopped. The cause is above, and in {directory / 'logs'}.")
    return "\n".join(
        [
            f"Trained {periods.span(training)}, and tested {periods.span(test)}.",
            *_findings(directory, own),
        ]
    )


def _rehearse(
    training: xr.Dataset, test: xr.Dataset, settings: dict[str, Any], groups: str | None
) -> None:
    """Run the chain on a little of the archive, so that a mistake shows before any file does."""
    for name, part in (("training", training), ("test", test)):
        if not part["observed"].notnull().any():
            raise InputError(f"The {name} period, {periods.span(part)}, has no observations.")
    verified = training["observed"].count(["init", "lead"])
    fullest = {dim: [int(i)] for dim, i in verified.argmax(...).items()} if verified.dims else {}
    past, later = (part.isel(fullest).load() for part in (training, test))
    model = fit_quietly(past, **{key: settings[key] for key in _FIT_KEYS})
    score(later, model, bin_width=settings["bin_width"], size=1, scores=["ignorance"])
    if groups:
        fit_quietly(past.isel(lead=[-1]), "distinguishable", groups=groups)


def _require_own_folder(directory: Path) -> None:
    taken = [name for name in _WRITTEN if (directory / name).exists()]
    if directory.is_file() or (taken and not stamps.read_receipt(directory, _ARCHIVE)):
        holds = f"already holds {taken[0]}" if taken else "is a file"
        raise InputError(f"{directory} {holds}. Give -o a new folder, or that of an earlier study.")


def _store(archive: xr.Dataset, directory: Path, sources: Iterable[Path]) -> None:
    named: dict[str, str] = {}
    for path in sources:
        named[path.name if path.name not in named else f"{path.name} ({len(named)})"] = (
            stamps.sha256(path)
        )
    stamp = stamps.Stamp(
        "convert", "bestmember evaluate", "", {}, {}, None, {}, stamps.package_versions(), named
    )
    started = stamps.now()
    write_stamped(archive, directory / _ARCHIVE, stamp)
    stamps.write_receipt(directory, _ARCHIVE, stamp, started, stamps.now())


def _clear_left_overs(directory: Path, request: Request) -> None:
    """Remove what an earlier study here made and this one will not, or it would pass for new."""
    wanted = {name for job in survey_of(directory, request).asked for name in job.outputs}
    for name, receipt in list(stamps.receipts(directory)):
        path = directory / name
        edited = path.is_file() and stamps.sha256(path) != receipt.sha256
        if name not in {*wanted, *OVERVIEW, _ARCHIVE} and not edited:
            stamps.remove_with_receipt(directory, name)


def _findings(directory: Path, own: dict[str, Any]) -> Iterable[str]:
    with open_netcdf(directory / _ARCHIVE) as archive:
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
        with open_netcdf(directory / "data/league.nc") as league:
            if "auto_picked" in league.attrs:
                yield f"- On the training period, auto picked {league.attrs['auto_picked']}."
    if own["threshold"] is not None:
        yield f"- The event's skill and value are in {directory / 'event.csv'}."
    with open_netcdf(directory / "data/model_best-member.nc") as model:
        yield from (f"Caution: {remark}" for remark in model.attrs["remarks"].splitlines())
