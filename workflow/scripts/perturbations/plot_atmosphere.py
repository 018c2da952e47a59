"""Figs. 6 to 8, and more members against a larger subspace."""

from bestmember.pipeline.job import current_job
from bestmember.studies.perturbations.figures import atmosphere

job = current_job()
results = job.read("atmosphere")
job.write(atmosphere.twins(results, 6, "singular"), "fig06_singular_twins")
job.write(atmosphere.twin_rules(results), "fig07_twin_rules")
job.write(atmosphere.twins(results, 8, "bred"), "fig08_bred_twins")
job.write(atmosphere.subspaces(results), "figS3_subspaces")
