"""Draw Figs. 1 and 6, which show single forecasts."""

from bestmember.pipeline.job import current_job
from bestmember.twin import figures
from bestmember.twin.notes import describe_method

job = current_job()
job.write(figures.plot_false_best_member(job.read("false_best")), "fig01_false_best_member")
note = describe_method(job.params.method)
job.write(figures.plot_dressed_cases(job.read("wide_and_tight"), note), "fig06_dressed_cases")
