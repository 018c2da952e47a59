"""Put the contests of all archives in tables and three figures."""

from bestmember.pipeline.job import current_job
from bestmember.studies.league import figures
from bestmember.studies.league.tables import tabulate_auto, tabulate_league

job = current_job()
kinds = job.params.archives
contests = {name: table.load() for name, table in zip(kinds, job.open_all("contests"), strict=True)}
by_title = figures.label_stand_ins(contests, kinds)
job.write(tabulate_league(contests, kinds), "league")
if job.output.get("auto"):
    job.write(tabulate_auto(contests, kinds), "auto")
job.write(figures.plot_league(by_title), "league")
job.write(figures.plot_calibration(by_title), "calibration")
job.write(figures.plot_trajectory_scores(by_title), "trajectory_scores")
