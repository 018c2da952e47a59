"""Time the pipeline's waits beside those of the baseline release, and hold them to their targets.

Each wait can be measured alone. It first makes what it needs, untimed, unless an earlier wait has
left that in the working folder.
"""

import csv
import shutil
from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from pathlib import Path
from statistics import median

from benchmarks.releases import BASELINE, install_baseline, install_this_release
from benchmarks.timing import Cost, Row, measure_command
from bestmember.provenance.paths import LOGS, PIPELINE

#: The most that each may be, as a share of the baseline's.
TARGETS = {"default": 0.75, "size": 0.6, "nothing": 0.6, "rerun": 0.6}
MOST_MB_A_JOB = 600

_CHANGE = ("--config", "lorenz95.bin_width=1")
_SHORT_ROUNDS = 5


@dataclass(frozen=True)
class Release:
    """An installed release, with a folder of its own for results and compiled kernels."""

    python: Path
    source: Path
    folder: Path

    @property
    def results(self) -> Path:
        """The results folder of its runs."""
        return self.folder / "run/results"

    def run(self, *words: object, directory: str = "run") -> Cost:
        """Run the pipeline with these words, and return the cost."""
        (self.folder / directory).mkdir(parents=True, exist_ok=True)
        caches = {"NUMBA_CACHE_DIR": "caches/kernels", "MPLCONFIGDIR": "caches/fonts"}
        return measure_command(
            *("reproduce", *words, "-d", self.folder / directory),
            python=self.python,
            variables={name: str(self.folder / path) for name, path in caches.items()},
        )

    def remove(self, *names: str) -> None:
        """Delete the named parts of the release's folder, if they are there."""
        for name in names:
            shutil.rmtree(self.folder / name, ignore_errors=True)


def install_releases(folder: Path) -> list[Release]:
    """Install this checkout and then, if git has it, the baseline."""
    releases = [Release(install_this_release(folder), PIPELINE, folder / "ours")]
    if python := install_baseline(folder):
        releases.append(Release(python, folder / BASELINE, folder / "baseline"))
    return releases


def measure_first_run(releases: Sequence[Release]) -> Iterator[Row]:
    """Time the default run as in a fresh clone: installed, but with no kernel compiled yet."""
    for release in releases:
        release.remove("run", "caches")
    yield _compare_costs("first", "first run in a fresh clone", [r.run() for r in releases])


def measure_default_run(releases: Sequence[Release]) -> Iterator[Row]:
    """Time the default run into an empty folder, once the kernels have been compiled."""
    for release in releases:
        if not (release.folder / "caches").is_dir():
            release.run("--configfile", release.source / "config/quick.yaml", directory="quick")
        release.remove("run", "quick")
    yield _compare_costs("default", "default run", [release.run() for release in releases])


def measure_size(releases: Sequence[Release]) -> Iterator[Row]:
    """Add up the files of the default results folder."""
    _bring_up_to_date(releases)
    sizes = [_count_megabytes(release.results) for release in releases]
    yield _compare("size", "default results folder", "MB", sizes)


def measure_idle_run(releases: Sequence[Release]) -> Iterator[Row]:
    """Time a run with nothing to do. The releases take turns, and the medians are compared."""
    _bring_up_to_date(releases)
    rounds = [[release.run() for release in releases] for _ in range(_SHORT_ROUNDS)]
    costs = [Cost(*map(median, zip(*own, strict=True))) for own in zip(*rounds, strict=True)]
    yield _compare_costs("nothing", "run with nothing to do", costs)


def measure_rerun(releases: Sequence[Release]) -> Iterator[Row]:
    """Time the run that follows a change of the Lorenz-95 study's bins."""
    _bring_up_to_date(releases)
    costs = [release.run(*_CHANGE) for release in releases]
    yield _compare_costs("rerun", f"rerun after `{' '.join(_CHANGE)}`", costs)


#: In an order in which each leaves the folder as the next one needs it.
WAITS: dict[str, Callable[[Sequence[Release]], Iterator[Row]]] = {
    "first": measure_first_run,
    "default": measure_default_run,
    "size": measure_size,
    "nothing": measure_idle_run,
    "rerun": measure_rerun,
}


def tabulate_jobs(results: Path) -> Iterator[Row]:
    """Sum up each study's jobs, from the times and memory that Snakemake notes beside the logs."""
    studies: dict[str, dict[str, tuple[float, str]]] = defaultdict(dict)
    for path in sorted((results / LOGS).glob("*/*.tsv")):
        noted = next(csv.DictReader(path.read_text().splitlines(), delimiter="\t"))
        studies[path.parent.name][path.stem] = float(noted["s"]), noted["max_rss"]
    for study, jobs in studies.items():
        longest = max(jobs, key=jobs.__getitem__)
        # Snakemake writes NA for a job that ended before its memory was first sampled.
        peaks = [float(peak) for _, peak in jobs.values() if peak != "NA"]
        yield {
            "study": study,
            "jobs": len(jobs),
            "summed_seconds": sum(seconds for seconds, _ in jobs.values()),
            "longest_job": longest,
            "its_seconds": jobs[longest][0],
            "peak_mb": round(max(peaks)) if peaks else None,
            "results_mb": _count_megabytes(results / study),
        }


def _bring_up_to_date(releases: Sequence[Release]) -> None:
    for release in releases:
        release.run()


def _count_megabytes(folder: Path) -> float:
    return sum(path.stat().st_size for path in folder.rglob("*") if path.is_file()) / 2**20


def _compare_costs(name: str, what: str, costs: Sequence[Cost]) -> Row:
    row, ours = _compare(name, what, "s", [cost.seconds for cost in costs]), costs[0]
    return row | {
        "peak_mb": round(ours.peak_mb),
        "cpu_ratio_to_baseline": ours.cpu_seconds / costs[1].cpu_seconds if costs[1:] else None,
        "meets_memory_target": _say(ours.peak_mb < MOST_MB_A_JOB),
    }


def _compare(name: str, what: str, units: str, values: Sequence[float]) -> Row:
    """Make a row from our value, and the baseline's if there is one."""
    ratio, target = values[0] / values[1] if values[1:] else None, TARGETS.get(name)
    return {
        "what": what,
        "value": values[0],
        "units": units,
        "peak_mb": None,
        "baseline": values[1] if values[1:] else None,
        "ratio_to_baseline": ratio,
        "target": target,
        "meets_target": _say(ratio <= target) if ratio and target else None,
        "cpu_ratio_to_baseline": None,
        "meets_memory_target": None,
    }


def _say(truth: bool) -> str:
    return "yes" if truth else "no"
