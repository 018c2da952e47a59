"""Figs. 3, 5, 9 and 10."""

from bestmember.pipeline.job import current_job
from bestmember.studies.perturbations.figures import shadows

job = current_job()
series, note, prefix = job.read("series"), job.params.note, job.params.prefix
first = series.isel(replicate=0)
job.write(shadows.imperfect_model(series, note), f"{prefix}fig03_imperfect_model")
job.write(shadows.linear_fraction(first, note), f"{prefix}fig05_linear_fraction")
job.write(shadows.shadow(first, note), f"{prefix}fig09_shadow")
job.write(shadows.projections(series, note), f"{prefix}fig10_dream_projections")
