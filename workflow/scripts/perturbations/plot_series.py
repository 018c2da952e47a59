"""Figs. 5, 9 and 10."""

from bestmember.pipeline.job import current_job
from bestmember.studies.perturbations.figures import shadows

job = current_job()
series, note, prefix = job.read("series").isel(replicate=0), job.params.note, job.params.prefix
job.write(shadows.linear_fraction(series, note), f"{prefix}fig05_linear_fraction")
job.write(shadows.shadow(series, note), f"{prefix}fig09_shadow")
job.write(shadows.projections(series, note), f"{prefix}fig10_dream_projections")
