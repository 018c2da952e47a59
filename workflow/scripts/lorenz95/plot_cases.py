"""Figs. 1 and 6: single forecasts."""

from string import ascii_uppercase

from bestmember.pipeline.job import current_job
from bestmember.plotting.curves import dressed_cases
from bestmember.plotting.style import BLUE, GREY, INK, VERMILION, legend_below, new_figure

job = current_job()

case = job.read("false_best")
members, observed = case["forecast"].to_numpy(), case["observed"].to_numpy()
figure, (axes,) = new_figure("Fig. 1. A false best member", height=3.6)
axes.axvline(observed[0], color=GREY, linewidth=0.6, linestyle=":")
axes.plot(*members.T, "o", color=GREY, label="Members")
for letter, member in zip(ascii_uppercase, members, strict=False):
    neighbour = members[((members - member) ** 2).sum(1).argsort()[1]]
    away = 8 if member[0] >= neighbour[0] else -8
    axes.annotate(letter, member, (away, 0), textcoords="offset points", ha="center", va="center")
for name, colour, marker, label in (
    ("projected_best", VERMILION, "s", "Nearest in variable 1"),
    ("true_best", BLUE, "o", "Nearest in both"),
):
    member = members[case[name].item()]
    axes.plot(*zip(member, observed, strict=True), color=colour, linewidth=0.8)
    axes.plot(*member, marker, color=colour, markersize=6, label=label)
axes.plot(*observed, "X", color=INK, markersize=7, label="Verification")
axes.set_aspect("equal", adjustable="datalim")
axes.margins(0.1)
axes.set_xlabel(f"Variable 1: $X_1/\\Omega$ at lead {case['lead'].item(0):g}")
axes.set_ylabel(f"Variable 2: $X_1/\\Omega$ at lead {case['lead'].item(1):g}")
legend_below(figure, columns=2)
job.write(figure, "fig01_false_best_member")

cases = job.read("wide_and_tight")
title = "Fig. 6. The dressed best guess and the hybrid ensemble, in two states"
figure, panels = new_figure(title, 2, 2, sharex=True, sharey=True)
states = ("Low predictability", "High predictability")
dressed_cases(panels, cases["lead"], cases, states, xlabel="Lead (time units)", ylabel="$X_1$")
legend_below(figure)
job.write(figure, "fig06_dressed_cases")
