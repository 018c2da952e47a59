"""Score the paper's corrected systems on the public ECMWF and Washington forecasts."""

from bestmember.pipeline.job import current_job
from bestmember.studies.resolution.experiment.public_forecasts import (
    ecmwf_scores,
    washington_scores,
    with_ranges,
)
from bestmember.verification.resampled import Resampler

job = current_job()
resampler = Resampler(**job.settings("resamples", "seed"))
magdeburg, sylt, multi_model = (
    (job.read(f"{name}_training"), job.read(f"{name}_validation"))
    for name in ("magdeburg", "sylt", "washington")
)
ecmwf = ecmwf_scores([magdeburg, sylt], resampler)
washington = washington_scores(*multi_model, resampler)
job.write(with_ranges(ecmwf), "ecmwf_events")
job.write(with_ranges(washington), "washington_events")
