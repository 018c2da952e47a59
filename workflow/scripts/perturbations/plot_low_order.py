"""Draw Figs. 1, 2 and 4, and S1, S2 and S4, on Lorenz-63 and Moore-Spiegel."""

from bestmember.pipeline.job import current_job
from bestmember.studies.perturbations.figures import low_order, sketches

job = current_job()
circles, perfect = job.read("circles"), job.read("perfect")
job.write(sketches.plot_circles(circles), "fig02_circles")
job.write(sketches.plot_theta_definition(circles), "fig04_theta")
job.write(low_order.plot_accountability(perfect), "figS1_accountability")
job.write(low_order.plot_pairs(perfect), "figS2_pairs")
job.write(low_order.plot_assimilation(job.read("assimilation")), "figS4_assimilation")
