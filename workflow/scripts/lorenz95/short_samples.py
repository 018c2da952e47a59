"""Fit the closure to short samples, under both kinds of ring."""

from bestmember.pipeline.job import current_job
from bestmember.studies.lorenz95.experiment.short_samples import fit_short_samples, tabulate_chances

job = current_job()
closures = fit_short_samples(**job.settings())
job.write(closures, "short_samples")
job.write(tabulate_chances(closures), "closure_chances")
