"""Write the site's reference pages from the commands, the public names and the default config."""

import contextlib
import io
import re
from pathlib import Path

import typer

import bestmember
from bestmember.cli.main import app, run

ROOT = Path(__file__).parents[2]
_PACKAGES = ("verification", "perturbations", "dynamics")


def write_commands() -> str:
    """Write a page with each command's own help."""
    parts = [
        "# Commands\n\nThis is what `bestmember COMMAND --help` prints for each command. In a "
        "checkout, `./run` is the same as `bestmember reproduce`."
    ]
    for name in getattr(typer.main.get_command(app), "commands", {}):
        with contextlib.redirect_stdout(io.StringIO()) as text, contextlib.suppress(SystemExit):
            run([name, "--help"])
        parts.append(f"## bestmember {name}\n\n````text\n{text.getvalue().strip()}\n````")
    return "\n\n".join(parts)


def write_settings() -> str:
    """Write a page with each section of the default config, whose comments explain its keys."""
    parts = [
        "# Settings\n\nThese are all the settings, with their defaults, from `config/config.yaml`. "
        "[Configuration](configuration.md) says how to change them."
    ]
    text = (ROOT / "config" / "config.yaml").read_text("utf-8")
    for section in re.split(r"\n\n(?=\S)", text):
        if keys := re.findall(r"^(\w+):", section, re.MULTILINE):
            parts.append(f"## {', '.join(keys)}\n\n```yaml\n{section.strip()}\n```")
    return "\n\n".join(parts)


def write_python() -> str:
    """Write a page with the docstring of every name that `docs/python.md` declares public."""
    parts = [
        "# Python functions\n\nThese are the docstrings of the public names, as `help` shows them. "
        "[Python](python.md) shows how they fit together.",
        "## bestmember",
        *(
            _embed(f".. auto{'class' if name[0].isupper() else 'function'}:: bestmember.{name}")
            for name in bestmember.__all__  # type: ignore[attr-defined]
        ),
    ]
    for module in ("bestmember.extend", *_list_public_modules()):
        parts += [f"## {module}", _embed(f".. automodule:: {module}\n   :members:")]
    return "\n\n".join(parts)


def _list_public_modules() -> list[str]:
    page = (ROOT / "docs" / "python.md").read_text("utf-8")
    library = Path(bestmember.__file__).parent
    return [
        f"bestmember.{package}.{path.stem}"
        for package in _PACKAGES
        for path in sorted((library / package).glob("[a-z]*.py"))
        if f"`{path.stem}`" in page
    ]


def _embed(directive: str) -> str:
    return f"```{{eval-rst}}\n{directive}\n```"


#: The generated pages, by their names in the site.
PAGES = {
    "docs/commands.md": write_commands,
    "docs/settings.md": write_settings,
    "docs/functions.md": write_python,
}
