"""Dress every forecast of an archive, and keep only the counts in bins."""

from bestmember.chain.dress import dress_into_bins
from bestmember.pipeline.job import current_job

job = current_job()
job.write(dress_into_bins(job.open("archive"), job.read("model"), **job.settings()))
