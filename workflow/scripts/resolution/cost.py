"""Dress ensembles of each resolution and size, and set their skill beside their cost."""

from bestmember.chain.limits import ignore_range_warnings
from bestmember.pipeline.job import current_job
from bestmember.studies.resolution.experiment.cost import compare_costs, tabulate_equal_costs

job = current_job()
ignore_range_warnings()
summary = compare_costs(**job.settings())
job.write(summary, "cost")
job.write(tabulate_equal_costs(summary), "equal_cost")
