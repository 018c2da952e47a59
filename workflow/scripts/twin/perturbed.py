"""Dress and score the first ensemble member as the best guess."""

from bestmember.pipeline.job import current_job
from bestmember.twin.comparisons import score_perturbed_best_guess

job = current_job()
archives = job.open("training"), job.open("validation")
job.write(score_perturbed_best_guess(*archives, **job.settings()))
