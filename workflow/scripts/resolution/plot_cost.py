"""Draw Fig. S1: skill against computing cost."""

from bestmember.pipeline.job import current_job
from bestmember.studies.resolution.figures.skill_against_cost import plot_skill_against_cost

job = current_job()
job.write(plot_skill_against_cost(job.read("cost")), "figS1_skill_against_cost")
