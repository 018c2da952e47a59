"""Time the planning of a sweep of 100 runs, for each study."""

import subprocess
import sys
import tempfile
from collections.abc import Iterator

from benchmarks.timing import Row, time_command

#: For each study, keys that reach its first jobs, so that the runs share as little as they can.
SWEEPS = {
    "lorenz95": ("forcing=8..12", "b=8..12"),
    "stations": ("forcing=12..16", "analysis_error=0.6,0.8,1,1.2,1.4"),
    "rank_dressing": ("replicates=4..8", "test_cases=1000..1004"),
    "resolution": ("analysis_error=0.6,0.8,1,1.2,1.4", "model_error=0.2,0.4,0.6,0.8,1"),
    "perturbations": ("replicates=4..8", "readings.noise=0.1,0.2,0.3,0.4,0.5"),
    "public_data": ("stations.bin_width=1..5", "stations.season_days=30..34"),
}
_BUDGET_SECONDS = 10


def measure() -> Iterator[Row]:
    """Yield each study's jobs and seconds, and the ratio to planning the study alone."""
    for study, keys in SWEEPS.items():
        with tempfile.TemporaryDirectory() as folder:
            words = ["sweep", study, *keys, "seed=0..3", "-n", "-d", folder]
            line = [sys.executable, "-m", "bestmember", *words]
            listed = subprocess.run(line, capture_output=True, text=True, check=True).stdout
            seconds, peak = time_command(*words)
            alone, _ = time_command("reproduce", study, "-n", "-d", folder)
        yield {
            "study": study,
            "jobs": int(listed.splitlines()[-1].split()[0].replace(",", "")),
            "seconds": seconds,
            "meets_target": "yes" if seconds < _BUDGET_SECONDS else "no",
            "peak_mb": round(peak),
            "ratio_to_one_run": seconds / alone,
        }
