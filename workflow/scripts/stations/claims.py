"""Set section 4's statements beside this archive's results."""

from bestmember.pipeline.job import current_job
from bestmember.studies.stations.claims import station_claims

job = current_job()
claims = station_claims(
    training=job.open("training"),
    diagnosis=job.open("diagnosis"),
    hybrid=job.open("hybrid"),
    pitfall=job.open("pitfall") if job.input.pitfall else None,
    summary=job.read("summary"),
    controls=job.read("controls"),
    **job.settings(),
)
job.write(claims.rows)
