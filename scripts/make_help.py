"""Build the manual as HTML, with a page for each Help button."""

from __future__ import annotations

import re
import shutil
from collections.abc import Mapping, Sequence
from html import escape
from pathlib import Path
from string import Template

from make_reference import section
from markdown_html import to_html
from mmt_fusion.mmt_plugin.tools.catalogue import GROUPS, JOBS
from qgis_runner import ROOT

DOCS = ROOT / "docs"
MANUAL = (
    "tutorial",
    "products",
    "inputs",
    "timeseries",
    "summaries",
    "methods",
    "stages",
    "workflows",
    "mmt-models",
)
APPENDIX = ("reference", "scene-table", "sensors", "rules", "accuracy", "performance", "formats")
FURTHER = {"begin": "products", "fusion": "methods", "stages": "stages"}


def _pages() -> dict[str, str]:
    pages = {
        name: (DOCS / f"{name.removeprefix('mmt-')}.md").read_text(encoding="utf-8")
        for name in MANUAL + APPENDIX
    }
    for job in JOBS.values():
        dated = job.id in ("timeseries", "season")
        further = "timeseries" if dated else FURTHER.get(job.group, "workflows")
        further = "scene-table" if job.lists_inputs else further
        further = "summaries" if job.id == "summarise" else further
        lines = [f"# {job.title}", "", f"`mmt:{job.id}`", *section(job, [])[1:]]
        lines.append(f"See also [the manual]({further}.md), and [how inputs are read](inputs.md).")
        pages[f"mmt-{job.id}"] = "\n".join(lines)
    return pages


def _menu(titles: Mapping[str, str], here: str) -> str:
    groups: dict[str, Sequence[str]] = {"Manual": MANUAL}
    for group, title in GROUPS.items():
        groups[title] = [f"mmt-{job.id}" for job in JOBS.values() if job.group == group]
    lines = []
    for title, names in {**groups, "More": APPENDIX}.items():
        lines.append(f"<h4>{escape(title)}</h4>")
        for name in names:
            mark = ' class="here"' * (name == here)
            lines.append(f'<a href="{name}.html"{mark}>{titles[name]}</a>')
    return "\n".join(lines)


def build_help(site: Path) -> None:
    pages = _pages()
    titles = {name: escape(text.partition("\n")[0].lstrip("# ")) for name, text in pages.items()}
    frame = Template((DOCS / "theme/main.html").read_text(encoding="utf-8"))
    shutil.copytree(DOCS / "images", site / "images")
    for name, text in pages.items():
        # The README and the source are not part of the manual.
        text = re.sub(r"\[([^]]+)\]\((\.\./|architecture\.md)[^)]*\)", r"\1", text)
        content = to_html(text.replace("](models.md", "](mmt-models.md"))
        page = frame.substitute(title=titles[name], menu=_menu(titles, name), content=content)
        (site / f"{name}.html").write_text(page, encoding="utf-8")
