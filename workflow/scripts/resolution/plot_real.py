"""Draw Figs. S5 and S6: the corrected systems on real forecasts."""

from bestmember.pipeline.job import current_job
from bestmember.studies.resolution.figures.corrected_systems import (
    plot_ecmwf_stations,
    plot_washington,
)

job = current_job()
job.write(plot_ecmwf_stations(job.read("ecmwf")), "figS5_ecmwf_corrected")
job.write(plot_washington(job.read("washington")), "figS6_washington_corrected")
