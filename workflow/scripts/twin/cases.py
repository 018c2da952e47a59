"""Pick the cases that Figs. 1 and 6 draw, and test Fig. 6's message on all cases."""

from bestmember.chain.examples import wide_and_tight
from bestmember.pipeline.job import current_job
from bestmember.twin.cases import find_false_best_member, measure_regimes

job = current_job()
archive, best_guess, hybrid = job.open("archive"), job.read("best_guess"), job.read("hybrid")
first, models = archive.isel(replicate=0).load(), {"best-guess": best_guess, "best-member": hybrid}
lead = job.params.lead
job.write(find_false_best_member(first, lead), "false_best")
job.write(wide_and_tight(first, models, **job.settings("size", "seed")), "wide_and_tight")
job.write(measure_regimes(archive, best_guess, hybrid, lead, job.params.seed), "regimes")
