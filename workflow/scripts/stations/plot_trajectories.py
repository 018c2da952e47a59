"""Draw Figs. 9, 11 and 13, which need forecasts with several leads."""

from bestmember.pipeline.job import current_job
from bestmember.studies.stations import figures

job = current_job()
diagnosis, note, prefix = job.open("diagnosis"), job.params.note, job.wildcards.prefix
cases, summary, lead = job.read("cases"), job.read("summary"), job.params.pitfall_lead
job.write(figures.plot_false_fraction(diagnosis, note), f"{prefix}fig09_false_best_members")
two_cases = figures.plot_dressed_cases(cases, diagnosis, note, job.params.quantity)
job.write(two_cases, f"{prefix}fig11_dressed_cases")
job.write(figures.plot_pitfall(summary, diagnosis, note, lead), f"{prefix}fig13_pitfall")
