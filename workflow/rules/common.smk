# The validated config, and the helpers with which rules name their settings and files.

from pathlib import Path

from pydantic_core import to_jsonable_python

from bestmember.claims.stand_ins import REAL, SIMULATED
from bestmember.config.loading import merge, read_file, validate
from bestmember.pipeline.places import PIPELINE, name_of, path_of

CONFIG = validate(merge(read_file(PIPELINE / "config/config.yaml"), config))

#: What the studies add to the target `public_data`: figures, tables and `<name>_claims.csv`.
PUBLIC_DATA = []

if not workflow.config_settings.configfiles:
    logger.warning("Started without ./run: results that are stale against the code go unnoticed.")


def setting(section, key):
    """A key's value as plain data. `seed` is the root seed in every section."""
    value = getattr(CONFIG if key == "seed" else section, key)
    return to_jsonable_python(value)


def settings(section, *keys):
    """A rule's `params`: exactly the keys that its script uses."""
    return {key: setting(section, key) for key in keys}


def result(path):
    return str(Path(RESULTS, path))


def log_of(job):
    return result(f"logs/{job}.log")


def benchmark_of(job):
    return result(f"logs/{job}.tsv")


def figures(study, *names, stem=None):
    """Figures as PNG and PDF, with their captions from workflow/report/<study>/<name>.rst."""
    files = []
    for name in names:
        path = result((stem or f"{study}/figures/") + name)
        caption = str(PIPELINE / f"workflow/report/{study}/{name}.rst")
        files += [report(f"{path}.png", caption=caption, category=study), f"{path}.pdf"]
    return files


REPORT_TEMPLATE = str(PIPELINE / "workflow/report/template.html")


def report_section(study, files, parameters):
    """One section of a report: the claims, figures and tables among `files`, in their order.

    Its title and introduction are workflow/report/<study>/index.rst. A file's caption is the one
    whose name ends its own: beside the introduction, or else among those of the shared rules.
    """
    texts = PIPELINE / "workflow/report" / study
    folders = (texts, *map(texts.with_name, ("stations", "league", "perturbations")))
    captions = [path for folder in folders for path in sorted(folder.glob("*.rst"))]

    def named(path):
        return name_of(Path(path), Path(RESULTS))

    def caption(file):
        return next((named(path) for path in captions if Path(file).stem.endswith(path.stem)), None)

    shown = [file for file in files if Path(file).suffix in (".png", ".csv")]
    claims = [file for file in shown if Path(file).name == "claims.csv"]
    return {
        "name": study,
        "introduction": named(texts / "index.rst"),
        "claims": named(claims[0]) if claims else None,
        "items": [[named(file), caption(file)] for file in shown if file not in claims],
        "parameters": parameters,
    }


def shown_in(sections):
    """Every file that a report of these sections reads."""
    names = []
    for section in sections:
        names += [section["introduction"], section["claims"]]
        names += [name for item in section["items"] for name in item]
    return [str(path_of(name, Path(RESULTS))) for name in dict.fromkeys(names) if name]
