"""Figs. 4 and 5: false best members, and the growth of errors."""

from bestmember.pipeline.job import current_job
from bestmember.plotting.curves import error_growth_curves, false_fraction_curve
from bestmember.plotting.style import GREY, legend_below, new_figure

job = current_job()
diagnosis = job.open("diagnosis").isel(replicate=0, variable=0, missing_dims="ignore").load()
lead, size = diagnosis["lead"], diagnosis.attrs["ensemble_size"]

figure, (axes,) = new_figure(f"Fig. 4. False best members, {size} members")
false_fraction_curve(axes, lead, diagnosis, label="Reproduced, ± 1 s.e.")
axes.plot([1.2, lead.max()], [0.07, 0.07], "--", color=GREY, label="The paper's plateau")
axes.set(xlabel="Length of trajectory (time units)", xlim=(0, None), ylim=(0, None))
axes.legend()
job.write(figure, "fig04_false_best_members")

figure, (axes,) = new_figure(f"Fig. 5. Error and spread, {size} members")
error_growth_curves(axes, lead, diagnosis)
axes.set(xlabel="Lead (time units)", ylabel="Error or spread of $X_1$", xlim=(0, None))
legend_below(figure, columns=2)
job.write(figure, "fig05_error_growth")
