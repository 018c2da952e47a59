# The validated config, and the helpers with which rules name their settings and files.

from pathlib import Path

from bestmember.config.loading import merge, read_file, validate
from bestmember.pipeline.places import PIPELINE

CONFIG = validate(merge(read_file(PIPELINE / "config/config.yaml"), config))

#: What the studies add to the target `public_data`: figures, tables and `claims_<study>.csv`.
PUBLIC_DATA = []

if not workflow.config_settings.configfiles:
    logger.warning("Started without ./run: results that are stale against the code go unnoticed.")


def setting(section, key):
    """A key's value as plain data. `seed` is the root seed in every section."""
    value = getattr(CONFIG if key == "seed" else section, key)
    return value.model_dump(mode="json") if hasattr(value, "model_dump") else value


def settings(section, *keys):
    """A rule's `params`: exactly the keys that its script uses."""
    return {key: setting(section, key) for key in keys}


def result(path):
    return str(Path(RESULTS, path))


def log_of(job):
    return result(f"logs/{job}.log")


def benchmark_of(job):
    return result(f"logs/{job}.tsv")


def figures(study, *names):
    """Figures as PNG and PDF, with their captions from workflow/report/<study>/<name>.rst."""
    files = []
    for name in names:
        stem = result(f"{study}/figures/{name}")
        caption = str(PIPELINE / f"workflow/report/{study}/{name}.rst")
        files += [report(f"{stem}.png", caption=caption, category=study), f"{stem}.pdf"]
    return files
