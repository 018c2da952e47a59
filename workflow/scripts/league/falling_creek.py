"""Turn both periods at Falling Creek into archives of wind, humidity or radiation."""

from bestmember.pipeline.job import current_job
from bestmember.public.loaders import retarget_falling_creek

job = current_job()
for period in ("training", "validation"):
    job.write(retarget_falling_creek(job.read(period), job.wildcards.target), period)
