"""Draw Figs. 1 and 2, and our figures of the ranks, the tails and the half-width."""

from bestmember.pipeline.job import current_job
from bestmember.studies.rank_dressing import figures

job = current_job()
ensembles = {name: job.read(name) for name in ("underdispersive", "overdispersive")}
for number, (name, results) in enumerate(ensembles.items(), 1):
    job.write(figures.plot_moments(results, number, name), f"fig0{number}_{name}")
job.write(figures.plot_ranks(ensembles), "figS1_ranks")
job.write(figures.plot_tails(ensembles), "figS2_tails")
half_widths = figures.plot_half_widths(ensembles["underdispersive"], job.read("sweep"))
job.write(half_widths, "figS3_half_width")
