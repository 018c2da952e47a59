"""Put the claims, figures and tables on one page."""

from pathlib import Path

from bestmember.pipeline.job import current_job
from bestmember.report.content import read_sections
from bestmember.report.page import render

job = current_job()
sections = read_sections(job.params.sections, job.results)
job.write(render(Path(job.input.template), job.params.title, sections))
