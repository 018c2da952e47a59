"""The appendix's approximation against a simulation."""

from bestmember.pipeline.job import current_job
from bestmember.plotting.style import GREEN, INK, PURPLE, WINE, legend_below, new_figure

job = current_job()
chances = job.read("appendix").isel(replicate=0)
m = chances["dimensions"].to_numpy()

title = "Appendix. The chance of identifying the true best member"
figure, panels = new_figure(title, 1, chances.sizes["size"], sharey=True, height=2.9)
for axes, size in zip(panels, chances["size"].data, strict=True):
    for ratio, colour in zip(chances["ratio"].data, (WINE, GREEN, PURPLE), strict=True):
        curve = chances.sel(size=size, ratio=ratio)
        error = (curve["found"] * (1 - curve["found"]) / chances.attrs["trials"]) ** 0.5
        axes.plot(m, curve["eq_a5"], color=colour, label=f"Ω/σ = {ratio:g}")
        axes.plot(m, curve["eq_a2"], ":", color=colour)
        axes.errorbar(m, curve["found"], error, fmt="o", color=colour, elinewidth=0.8)
    for style, label in (
        ("-", "Eq. A5"),
        (":", "Eq. A2 for the true member, mean"),
        ("o", "Nearest member is the true one, ± 1 s.e."),
    ):
        axes.plot([], [], style, color=INK, label=label)
    axes.set_xscale("log", base=2)
    axes.set_xticks(m, map(str, m))
    axes.set(title=f"N = {size} members", xlabel="Variables compared, m", ylabel="Probability")
    axes.label_outer()
legend_below(figure, columns=2)
job.write(figure)
