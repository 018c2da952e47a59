"""Download one public data set, and store it with the addresses and sums of its files."""

from bestmember.pipeline.job import current_job
from bestmember.public.loaders import LOADERS, list_addresses

job = current_job()
dataset = LOADERS[job.wildcards.data_set](**job.params.unstamped)
job.credit(list_addresses(dataset))
job.write(dataset)
