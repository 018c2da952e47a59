"""Judge the paper's statements of direction on a system."""

from bestmember.claims.qualifiers import add_caveat
from bestmember.pipeline.job import current_job
from bestmember.twin.claims import judge_directions
from bestmember.twin.notes import describe_doubts

job = current_job()
small = {name: job.read(name) for name in ("regimes", "summary", "sizes", "controls")}
name, lead = job.params.name, job.params.compared_lead
claims = judge_directions(name, lead, diagnosis=job.open("diagnosis"), **small)
settings = job.settings("bin_width", "observation_noise", "method")
job.write(add_caveat(claims.rows, describe_doubts(name, job.open("validation"), **settings)))
