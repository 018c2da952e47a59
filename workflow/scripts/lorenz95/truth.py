"""Integrate the two-scale system, eqs. 2 and 3."""

from bestmember.dynamics.lorenz95 import Lorenz95
from bestmember.pipeline.job import current_job
from bestmember.studies.lorenz95.experiment.truth import simulate_truth
from bestmember.twin.truth import Schedule

job = current_job()
system = Lorenz95(**job.params.system, fast_rings=job.params.fast_rings)
schedule = Schedule(**job.params.schedule)
job.write(simulate_truth(system, schedule, **job.settings("spin_up", "replicates", "seed")))
