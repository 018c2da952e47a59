"""Dress ensembles of each resolution and size, and set their skill beside their cost."""

from bestmember.pipeline.job import current_job
from bestmember.studies.resolution.experiment.cost import compare_costs
from bestmember.studies.resolution.tables import equal_cost_rows

job = current_job()
summary = compare_costs(**job.settings())
job.write(summary, "cost")
job.write(equal_cost_rows(summary), "equal_cost")
