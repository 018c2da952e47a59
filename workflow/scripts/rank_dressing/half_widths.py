"""Repeat the underdispersive experiment at the other half-widths that are possible."""

from bestmember.pipeline.job import current_job
from bestmember.studies.rank_dressing.experiment import sweep_half_width

job = current_job()
job.write(sweep_half_width(**job.settings()))
