"""Draw the headline claims with their ranges, and every claim's verdict, by scenario."""

from bestmember.pipeline.job import current_job
from bestmember.storage.files import read_table
from bestmember.studies.sensitivity import figures

job = current_job()
# A run of a sweep has a slash in its name. The sweep has a figure of its own.
rows = [row for row in read_table(job.input[0]) if "/" not in row["scenario"]]
job.write(figures.plot_headline_claims(rows), "headline_claims")
job.write(figures.plot_all_claims(rows), "all_claims")
