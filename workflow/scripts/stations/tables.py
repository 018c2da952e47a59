"""Write every mean score, and a short table of them."""

from bestmember.chain.rows import score_rows
from bestmember.pipeline.job import current_job
from bestmember.studies.stations.tables import tabulate_overview

job = current_job()
summary = job.read("summary")
job.write(score_rows(summary), f"{job.wildcards.prefix}scores")
job.write(tabulate_overview(summary), f"{job.wildcards.prefix}overview")
