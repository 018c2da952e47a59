"""Draw Figs. 6 to 8 and S3, on Model II."""

from bestmember.pipeline.job import current_job
from bestmember.studies.perturbations.figures import twins_and_subspaces

job = current_job()
results = job.read("atmosphere")
job.write(twins_and_subspaces.plot_twins(results, 6, "singular"), "fig06_singular_twins")
job.write(twins_and_subspaces.plot_twin_rules(results), "fig07_twin_rules")
job.write(twins_and_subspaces.plot_twins(results, 8, "bred"), "fig08_bred_twins")
job.write(twins_and_subspaces.plot_subspaces(results), "figS3_subspaces")
