"""Figs. 1 and 2, and the weights and errors of each rank."""

from bestmember.pipeline.job import current_job
from bestmember.studies.rank_dressing import figures

job = current_job()
cases = {name: job.read(name) for name in ("underdispersive", "overdispersive")}
for number, (name, case) in enumerate(cases.items(), 1):
    job.write(figures.moments(case, number, name), f"fig0{number}_{name}")
job.write(figures.ranks(cases), "figS1_ranks")
