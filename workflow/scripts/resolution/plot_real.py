"""Figs. S5 and S6: the corrected systems on real forecasts."""

from bestmember.pipeline.job import current_job
from bestmember.studies.resolution.figures.corrected_systems import at_ecmwf_stations, in_washington

job = current_job()
job.write(at_ecmwf_stations(job.read("ecmwf")), "figS5_ecmwf_corrected")
job.write(in_washington(job.read("washington")), "figS6_washington_corrected")
