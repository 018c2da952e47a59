"""Draw Figs. 1 to 3, 5, 11 and 12: EPS and HEPS as curves."""

from bestmember.pipeline.job import current_job
from bestmember.studies.resolution.figures import eps_and_heps

job = current_job()
summary = job.read("summary")
job.write(eps_and_heps.plot_anomaly_correlation(summary), "fig01_anomaly_correlation")
job.write(eps_and_heps.plot_brier_skill(summary, "ring"), "fig02_brier_skill_ring")
job.write(eps_and_heps.plot_brier_skill(summary, "sector"), "fig03_brier_skill_sector")
job.write(eps_and_heps.plot_value(summary), "fig05_value")
job.write(eps_and_heps.plot_fraction_of_perfect(summary), "fig11_fraction_of_perfect")
job.write(eps_and_heps.plot_gain_ratio(summary), "fig12_gain_ratio")
