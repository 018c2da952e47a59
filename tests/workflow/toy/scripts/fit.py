from bestmember.pipeline.job import current_job
from bestmember.storage.files import read_table

job = current_job()
first, second = (float(read_table(job.input[n])[0]["reproduced"]) for n in ("first", "second"))
value = first * job.params.value - second
# Spelled out, since `Claims` brings xarray, which would treble the time of this job.
claim = {
    "id": job.params.name,
    "paper": "A paper",
    "statement": "It is positive",
    "published": "> 0",
}
claim |= {"reproduced": value, "low": value, "high": value, "data": "as published"}
job.write([{**claim, "verdict": "agrees" if value > 0 else "differs"}])
