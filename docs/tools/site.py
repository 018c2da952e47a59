"""`./run site`: build the docs as a web site in `build/site`, and fail on any warning.

The README is the front page, and the table in its section "Documentation" is the site's menu. So a
page that the README does not list fails the build, and so does a link that leads nowhere.
"""

import re
import shutil
import sys
import tempfile
from pathlib import Path

from docs.tools.reference import PAGES, ROOT
from sphinx.cmd.build import build_main

_LINK = re.compile(r"\]\((?!https?:)([^)#]+)")


def write_menu(readme: str) -> str:
    """Turn the groups of pages in the README's section "Documentation" into Sphinx's menu."""
    groups = re.split(
        r"^### ", readme.split("\n## Documentation\n")[1].split("\n## ")[0], flags=re.M
    )
    menus = []
    for title, _, body in (group.partition("\n") for group in groups[1:]):
        pages = re.findall(r"^\| \[([^]]+)\]\(([^)]+\.md)\)", body, re.MULTILINE)
        entries = [f"{name} <{page}>" for name, page in pages]
        entries += PAGES if title == "Reference" else []
        menus.append("\n".join(["```{toctree}", ":hidden:", f":caption: {title}", *entries, "```"]))
    return "\n\n".join(menus)


def stage_sources(folder: Path) -> None:
    """Copy the pages and every file that they link to into a folder, with the generated pages."""
    waiting = [ROOT / "README.md", *ROOT.glob("docs/*.md")]
    while waiting:
        source = waiting.pop().resolve()
        target = folder / source.relative_to(ROOT)
        if target.exists() or not source.is_file():
            continue
        target.parent.mkdir(parents=True, exist_ok=True)
        shutil.copyfile(source, target)
        if source.suffix == ".md":
            text = source.read_text("utf-8")
            waiting += [source.parent / link for link in _LINK.findall(text)]
            target.write_text(text.replace("](../README.md", "](../index.md"), "utf-8")
    readme = (folder / "README.md").rename(folder / "index.md").read_text("utf-8")
    (folder / "index.md").write_text(f"{readme}\n{write_menu(readme)}\n", "utf-8")
    for name, write in PAGES.items():
        (folder / name).write_text(write() + "\n", "utf-8")
    shutil.copyfile(Path(__file__).with_name("conf.py"), folder / "conf.py")


if __name__ == "__main__":
    site = ROOT / "build" / "site"
    with tempfile.TemporaryDirectory() as scratch:
        stage_sources(Path(scratch))
        status = build_main(["-q", "-W", "-d", f"{scratch}/.cache", scratch, str(site)])
    print("The site has faults, which are listed above." if status else f"Site: {site}/index.html")
    sys.exit(status)
