"""Pick and dress the two cases of Fig. 11, at the first station."""

from bestmember.archive.layout import further_dims
from bestmember.chain.examples import wide_and_tight
from bestmember.pipeline.job import current_job

job = current_job()
archive = job.open("archive")
models = {"best-guess": job.open("best_guess"), "best-member": job.open("hybrid")}
verified = (
    (archive["observed"].count(["init", "lead"]) > 0).argmax(...) if further_dims(archive) else {}
)
job.write(wide_and_tight(archive.isel(verified), models, **job.settings()))
