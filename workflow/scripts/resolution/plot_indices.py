"""Draw Figs. 4 and 6 to 10: the relative improvement index."""

from bestmember.pipeline.job import current_job
from bestmember.studies.resolution.figures import indices

job = current_job()
summary = job.read("summary")
job.write(indices.plot_by_product(summary), "fig04_improvement")
job.write(indices.plot_by_user(summary), "fig06_value_improvement")
job.write(indices.plot_comparison(summary, 7), "fig07_multi_centre")
job.write(indices.plot_comparison(summary, 8), "fig08_gaussian_control")
job.write(indices.plot_comparison(summary, 9), "fig09_gaussian_ensembles")
job.write(indices.plot_comparison(summary, 10), "fig10_corrected_resolution")
