"""Draw Figs. 1, 3 to 8 and S1 for a system."""

from bestmember.pipeline.job import current_job
from bestmember.twin import figures
from bestmember.twin.controls.figure import plot_gain_split
from bestmember.twin.notes import describe_method, describe_system

job = current_job()
lead, x, reading = job.params.compared_lead, job.params.scored_variable, job.params.best_guess
note = describe_system(job.params.name)
dressed = f"{note} {describe_method(job.params.method)}"
diagnosis = job.open("diagnosis")
summary, perturbed, sizes = (job.read(name) for name in ("summary", "perturbed", "sizes"))
drawn = {
    "fig01_false_best_member": figures.plot_false_best_member(job.read("false_best"), note, x),
    "fig03_exact_starts": figures.plot_exact_starts(job.read("exact_starts"), note, x),
    "fig04_false_best_members": figures.plot_false_fraction(diagnosis, note),
    "fig05_error_growth": figures.plot_error_growth(diagnosis, perturbed, reading, note, x),
    "fig06_dressed_cases": figures.plot_dressed_cases(job.read("wide_and_tight"), dressed, x),
    "fig07_skill_by_lead": figures.plot_skill_by_lead(summary, perturbed, reading, dressed),
    "fig08_skill_by_size": figures.plot_skill_by_size(
        summary, perturbed, sizes, lead, reading, dressed
    ),
    "figS1_gain_split": plot_gain_split(job.read("controls"), dressed),
}
for name, figure in drawn.items():
    job.write(figure, name)
