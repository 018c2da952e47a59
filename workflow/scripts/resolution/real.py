"""Score the paper's corrected systems on the public ECMWF and Washington forecasts."""

from bestmember.pipeline.job import current_job
from bestmember.studies.resolution.experiment.public_forecasts import (
    add_ranges,
    score_ecmwf,
    score_washington,
)
from bestmember.verification.bootstrap import Resampler

job = current_job()
resampler = Resampler(**job.settings("resamples", "seed"))
magdeburg, sylt, washington_periods = (
    (job.read(f"{name}_training"), job.read(f"{name}_validation"))
    for name in ("magdeburg", "sylt", "washington")
)
ecmwf = score_ecmwf([magdeburg, sylt], resampler)
washington = score_washington(*washington_periods, resampler)
job.write(add_ranges(ecmwf), "ecmwf_events")
job.write(add_ranges(washington), "washington_events")
