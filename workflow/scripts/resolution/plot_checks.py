"""Draw Figs. S2 to S4 and S7: what the paper could detect, how it fitted, and what it left out."""

from bestmember.pipeline.job import current_job
from bestmember.studies.resolution.figures import checks

job = current_job()
summary = job.read("summary")
job.write(checks.plot_detection(summary), "figS2_detection")
job.write(checks.plot_fitting(summary), "figS3_fitting")
job.write(checks.plot_other_scores(summary), "figS4_other_scores")
job.write(checks.plot_centres(summary), "figS7_centres")
