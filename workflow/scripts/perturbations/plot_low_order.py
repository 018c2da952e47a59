"""Fig. 2, and the experiments on perfect ensembles and on assimilation."""

from bestmember.pipeline.job import current_job
from bestmember.studies.perturbations.figures import low_order

job = current_job()
perfect = job.read("perfect")
job.write(low_order.evolving_circles(job.read("circles")), "fig02_circles")
job.write(low_order.accountability(perfect), "figS1_accountability")
job.write(low_order.pairs(perfect), "figS2_pairs")
job.write(low_order.assimilation(job.read("assimilation")), "figS4_assimilation")
