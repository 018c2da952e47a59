"""Put the contests of all archives in one table and three figures."""

from bestmember.chain.league import league_rows
from bestmember.pipeline.job import current_job
from bestmember.plotting import league

job = current_job()
kinds = job.params.archives
contests = {name: table.load() for name, table in zip(kinds, job.open_all("contests"), strict=True)}
job.write(league_rows(contests, kinds), "league")

titled = {
    f"{name} (stand-in)" if "stand-in" in kinds[name] else name: table
    for name, table in contests.items()
}
job.write(league.league(titled), "league")
job.write(league.calibration(titled), "calibration")
job.write(league.trajectory_scores(titled), "trajectory_scores")
