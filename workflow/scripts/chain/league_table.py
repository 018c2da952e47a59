"""Put the contests of all archives in tables and three figures."""

from bestmember.pipeline.job import current_job
from bestmember.studies.league import figures
from bestmember.studies.league.tables import auto_rows, league_rows

job = current_job()
kinds = job.params.archives
contests = {name: table.load() for name, table in zip(kinds, job.open_all("contests"), strict=True)}
titled = figures.titled(contests, kinds)
job.write(league_rows(contests, kinds), "league")
if job.output.get("auto"):
    job.write(auto_rows(contests, kinds), "auto")
job.write(figures.league(titled), "league")
job.write(figures.calibration(titled), "calibration")
job.write(figures.trajectory_scores(titled), "trajectory_scores")
