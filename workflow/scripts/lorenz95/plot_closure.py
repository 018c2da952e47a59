"""Draw Figs. 2, 3 and S2: the closure, and the forecasts that it gives."""

from bestmember.pipeline.job import current_job
from bestmember.studies.lorenz95 import figures
from bestmember.twin.figures import plot_exact_starts

job = current_job()
printed = job.settings("alpha", "beta")
job.write(figures.plot_closure(job.open("truth"), job.read("closure"), **printed), "fig02_closure")
job.write(plot_exact_starts(job.read("exact_starts")), "fig03_exact_starts")
job.write(figures.plot_short_samples(job.read("short_samples")), "figS2_short_samples")
