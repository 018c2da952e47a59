"""Follows "Add a method" and "Add a study" in docs/architecture.md, to the letter."""

import json
import re

import pytest


def edit(path, old, new):
    assert old in path.read_text()
    path.write_text(path.read_text().replace(old, new, 1))


def append(path, text):
    path.parent.mkdir(exist_ok=True)
    with path.open("a") as file:
        file.write(text)


@pytest.mark.slow
def test_a_new_method_and_study_get_reruns_provenance_and_a_section(run, root):
    checkout = run.with_own_code(root).parent
    library = checkout / "workflow/lib/bestmember"
    guide = (root / "docs/architecture.md").read_text()
    for name, text in re.findall(r"^```\w+\n# (\S+)\n(.*?)^```", guide, re.MULTILINE | re.DOTALL):
        append(checkout / name, text)
    for module, text in {
        "dressing/methods/__init__": 'METHODS["shifted"] = "bestmember.dressing.methods.shifted"',
        "plotting/style": 'COLOURS["shifted"] = "black"',
        "config/schema": "from .shifts import Shifts\nclass Config(Config):\n    shifts: Shifts",
    }.items():
        append(library / f"{module}.py", f"{text}\n")
    edit(checkout / "Snakefile", "STUDIES = [", 'STUDIES = ["shifts", ')
    edit(checkout / "Snakefile", "rule all:", 'include: "workflow/rules/shifts.smk"\nrule all:')

    assert run(target="shifts") == {"shifts_fit", "shifts_plot"}
    page = (run.results / "report.html").read_text()
    assert "Mean errors" in page and "The mean error at each lead" in page
    figure = run.results / "shifts/figures/shift.png"
    lineage = json.loads(run.command("trace", figure, "--json", env=run.environment).stdout)
    assert lineage["inputs"][0]["stamp"]["parameters"] == {"method": "shifted"}
    append(library / "studies/shifts/figures.py", "shift = shift\n")
    assert run(target="shifts") == {"shifts_plot"}
