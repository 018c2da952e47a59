"""Judge the statements of the paper's section 4 against one site's results."""

from bestmember.claims.qualifiers import add_caveat
from bestmember.pipeline.job import current_job
from bestmember.studies.stations.claims import judge_claims

job = current_job()
claims = judge_claims(
    training=job.open("training"),
    diagnosis=job.open("diagnosis"),
    hybrid=job.open("hybrid"),
    pitfall=job.open("pitfall") if job.input.pitfall else None,
    escapes=job.read("escapes") if job.input.escapes else None,
    summary=job.read("summary"),
    controls=job.read("controls"),
    **job.settings("data", "prefix", "pitfall_lead", "resamples", "block", "seed"),
)
job.write(add_caveat(claims.rows, job.params.caveat))
