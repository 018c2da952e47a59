"""Fit the closure to short samples, under both kinds of ring."""

from bestmember.pipeline.job import current_job
from bestmember.studies.lorenz95.experiment.short_samples import chance_rows, short_sample_closures

job = current_job()
closures = short_sample_closures(**job.settings())
job.write(closures, "short_samples")
job.write(chance_rows(closures), "closure_chances")
