"""Figs. 7 and 8: skill against lead and against ensemble size."""

from bestmember.pipeline.job import current_job
from bestmember.plotting.curves import SCORE_LABELS, band, score_curves
from bestmember.plotting.style import COLOURS, legend_below, new_figure
from bestmember.studies.lorenz95.claims import COMPARED_LEAD

job = current_job()
summary = job.read("summary").isel(replicate=0)
sizes = summary["system"].to_numpy()
scores = {"ignorance": "(a) Ignorance, eq. 5", "quadratic": "(b) Quadratic score, eq. 6"}

figure, panels = new_figure("Fig. 7. Skill of the dressed best guess and the hybrid ensemble", 1, 2)
systems = {
    1: {"color": COLOURS["best-guess"], "label": "Dressed best guess, ± 1 s.e."},
    sizes[-1]: {
        "color": COLOURS["best-member"],
        "label": f"Hybrid of {sizes[-1]} members, ± 1 s.e.",
    },
}
for axes, (score, title) in zip(panels, scores.items(), strict=True):
    score_curves(axes, summary["lead"], summary.sel(score=score), systems)
    axes.set(title=title, xlabel="Lead (time units)", xlim=(0, None), ylim=(0, None))
legend_below(figure)
job.write(figure, "fig07_skill_by_lead")

title = f"Fig. 8. Skill against the size of the dynamical ensemble, at lead {COMPARED_LEAD:g}"
figure, panels = new_figure(title, 1, 2)
for axes, (score, title) in zip(panels, scores.items(), strict=True):
    at_lead = summary.sel(score=score).sel(lead=COMPARED_LEAD, method="nearest")
    mean, error = at_lead["mean"], at_lead["std_error"]
    line = {"color": COLOURS["best-member"], "marker": "o", "label": "Hybrid ensemble, ± 1 s.e."}
    band(axes, sizes, mean, mean - error, mean + error, **line)
    axes.plot(1, mean[0], "o", color=COLOURS["best-guess"], label="Dressed best guess")
    axes.set_xscale("log", base=2)
    axes.set_xticks(sizes, map(str, sizes))
    axes.set(title=title, xlabel="Dynamical members", ylabel=SCORE_LABELS[score])
legend_below(figure)
job.write(figure, "fig08_skill_by_size")
