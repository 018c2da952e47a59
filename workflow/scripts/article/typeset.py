"""Typeset the replication article."""

from bestmember.pipeline.job import current_job
from bestmember.publishing.article import prepare_article

job = current_job()
with prepare_article(job.results, **job.settings()) as typeset:
    job.write(typeset)
