"""Draw Figs. 4 and 5: false best members, and the growth of errors."""

from bestmember.pipeline.job import current_job
from bestmember.studies.lorenz95.published import PLATEAU_FRACTION, PLATEAU_LEAD
from bestmember.twin import figures

job = current_job()
diagnosis, readings = job.open("diagnosis"), (job.read("perturbed"), job.params.best_guess)
plateau = PLATEAU_LEAD, PLATEAU_FRACTION
job.write(figures.plot_false_fraction(diagnosis, published=plateau), "fig04_false_best_members")
job.write(figures.plot_error_growth(diagnosis, *readings), "fig05_error_growth")
