"""Draw Figs. 7, 8 and S1: skill against lead and ensemble size, and where it comes from."""

from bestmember.pipeline.job import current_job
from bestmember.studies.controls.figure import plot_gain_split
from bestmember.studies.lorenz95 import figures

job = current_job()
summary, perturbed, sizes = (job.read(name) for name in ("summary", "perturbed", "sizes"))
best_guess = job.params.best_guess
job.write(figures.plot_skill_by_lead(summary, perturbed, best_guess), "fig07_skill_by_lead")
job.write(figures.plot_skill_by_size(summary, perturbed, sizes, best_guess), "fig08_skill_by_size")
job.write(plot_gain_split(job.read("controls")), "figS1_gain_split")
