"""Draw Figs. 3, 5, 9 and 10, for the simulated series or for the laser."""

from bestmember.pipeline.job import current_job
from bestmember.studies.perturbations.figures import shadows

job = current_job()
series, note, prefix = job.read("series"), job.params.note, job.params.prefix
job.write(shadows.plot_imperfect_model(series, note), f"{prefix}fig03_imperfect_model")
job.write(shadows.plot_linear_fraction(series, note), f"{prefix}fig05_linear_fraction")
job.write(shadows.plot_shadow(series, note), f"{prefix}fig09_shadow")
job.write(shadows.plot_projections(series, note), f"{prefix}fig10_dream_projections")
