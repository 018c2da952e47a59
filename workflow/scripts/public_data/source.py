"""Download one public data set, and store it with the addresses and sums of its files."""

from bestmember.pipeline.job import current_job
from bestmember.public.loaders import LOADERS, addresses_of

job = current_job()
dataset = LOADERS[job.wildcards.data_set](**job.params.unstamped)
job.credit(addresses_of(dataset))
job.write(dataset)
