"""Pick the cases that Figs. 1 and 6 draw, and test Fig. 6's message on all cases."""

from bestmember.chain.examples import false_best_member_case, wide_and_tight
from bestmember.pipeline.job import current_job
from bestmember.studies.lorenz95.claims import COMPARED_LEAD
from bestmember.studies.lorenz95.regimes import widths_by_regime

job = current_job()
archive = job.open("archive")
models = {"best-guess": job.read("best_guess"), "best-member": job.read("hybrid")}
first = archive.isel(replicate=0).load()
eight_members = first.isel(member=slice(8))
job.write(false_best_member_case(eight_members, (COMPARED_LEAD / 2, COMPARED_LEAD)), "false_best")
job.write(wide_and_tight(first, models, **job.settings()), "wide_and_tight")
job.write(
    widths_by_regime(archive, models["best-guess"], models["best-member"], COMPARED_LEAD), "regimes"
)
