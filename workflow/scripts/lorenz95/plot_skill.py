"""Draw Figs. 7, 8 and S1: skill against lead and ensemble size, and where it comes from."""

from bestmember.pipeline.job import current_job
from bestmember.studies.lorenz95.published import (
    COMPARED_LEAD,
    GAIN_AT_COMPARED_LEAD,
    GAIN_PER_DOUBLING,
)
from bestmember.twin import figures
from bestmember.twin.controls.figure import plot_gain_split
from bestmember.twin.notes import describe_method

job = current_job()
summary, perturbed, sizes = (job.read(name) for name in ("summary", "perturbed", "sizes"))
reading, note = job.params.best_guess, describe_method(job.params.method)
gain = COMPARED_LEAD, GAIN_AT_COMPARED_LEAD
by_lead = figures.plot_skill_by_lead(summary, perturbed, reading, note, gain)
job.write(by_lead, "fig07_skill_by_lead")
by_size = figures.plot_skill_by_size(
    summary, perturbed, sizes, COMPARED_LEAD, reading, note, GAIN_PER_DOUBLING
)
job.write(by_size, "fig08_skill_by_size")
job.write(plot_gain_split(job.read("controls"), note), "figS1_gain_split")
