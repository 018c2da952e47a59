"""Pick and dress the two cases of Fig. 11, at the first station that was trained and tested."""

from typing import Any

from bestmember.chain.examples import wide_and_tight
from bestmember.pipeline.job import current_job

job = current_job()
archive = job.open("archive")
models = {"best-guess": job.open("best_guess"), "best-member": job.open("hybrid")}
trained = models["best-member"]["training_cases"].any("lead")
usable = trained & archive["observed"].notnull().any(["init", "lead"])
first: Any = usable.argmax(...) if usable.dims else {}
job.write(wide_and_tight(archive.isel(first), models, **job.settings()))
