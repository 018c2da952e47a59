"""Figs. 6 to 8, and more members against a larger subspace."""

import numpy as np

from bestmember.claims.stand_ins import SIMULATED
from bestmember.perturbations.twins import DESCRIPTIONS
from bestmember.pipeline.job import current_job
from bestmember.plotting.curves import replicate_band
from bestmember.plotting.style import COLOURS, INK, legend_below, new_figure
from bestmember.plotting.twins import twin_figure

job = current_job()
results = job.read("atmosphere")
case, hours = results.isel(replicate=0, case=0), results["optimisation_time"].item()

for number, kind in ((6, "singular"), (8, "bred")):
    statistics = {name: case[f"{kind}_{name}"].to_numpy() for name in DESCRIPTIONS}
    title = f"Fig. {number}. {kind.capitalize()}-vector twins, {len(statistics['theta'])} pairs"
    figure = twin_figure(title, case["lead"], statistics, note=SIMULATED, colour=COLOURS[kind])
    job.write(figure, f"fig0{number}_{kind}_twins")

title = "Fig. 7. When the size of a perturbation starts to matter"
figure, (angles, thetas) = new_figure(title, 1, 2, stand_in=SIMULATED, sharex=True)
angle = results["rule_angle"].mean(["case", "bred_twin"])
replicate_band(angles, angle, "amplitude", color=COLOURS["bred"], marker="o")
angles.set(title="(a) The two twin rules of breeding", ylabel="Angle between their vectors (°)")
theta = results["theta_by_amplitude"].sel(lead=hours).mean("case")
replicate_band(thetas, theta, "amplitude", color=COLOURS["singular"], marker="o")
proportional = theta["amplitude"][:5] * theta.mean("replicate")[0] / theta["amplitude"][0]
thetas.plot(theta["amplitude"][:5], 2 * proportional, "--", color=INK, lw=0.6, label="Slope 1")
thetas.set(title="(b) The first singular vector", ylabel=f"Θ at {hours} h", yscale="log")
thetas.legend()
for axes in (angles, thetas):
    axes.set(xscale="log", xlabel="Size over the analysis error")
job.write(figure, "fig07_twin_rules")

figure, (axes,) = new_figure(
    "Fig. S3. More members, or a larger subspace?", stand_in=SIMULATED, height=3.1
)
error = results["error"].mean("case")
for dimension in error["subspace"].to_numpy():
    label = "Whole space" if dimension == np.max(error["subspace"]) else f"{dimension} vectors"
    replicate_band(axes, error.sel(subspace=dimension), "size", marker="o", label=label)
axes.set(xscale="log", yscale="log", xlabel="Members", ylabel=f"Cramér distance at {hours} h")
axes.set_xticks(error["size"], error["size"].to_numpy())
axes.set_xticks([], minor=True)
legend_below(figure, columns=3)
job.write(figure, "figS3_subspaces")
