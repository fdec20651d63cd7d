"""Build the manual with MkDocs, with a page for each Help button."""

from __future__ import annotations

import io
import json
import re
import shutil
import tempfile
from pathlib import Path

from make_reference import section
from mkdocs.commands.build import build
from mkdocs.config import load_config
from mmt_fusion.mmt_plugin.tools.catalogue import GROUPS, JOBS
from qgis_runner import ROOT

MANUAL = ("tutorial", "products", "methods", "inputs", "timeseries", "workflows", "models")
APPENDIX = ("reference", "accuracy", "performance", "formats")
FURTHER = {"begin": "products", "fusion": "methods"}


def build_help(site: Path) -> None:
    docs = ROOT / "docs"
    pages = {name: (docs / f"{name}.md").read_text(encoding="utf-8") for name in MANUAL + APPENDIX}
    pages["mmt-models"] = pages.pop("models")
    for job in JOBS.values():
        further = "timeseries" if job.id == "timeseries" else FURTHER.get(job.group, "workflows")
        lines = [f"# {job.title}", "", f"`mmt:{job.id}`", *section(job, [])[1:]]
        lines.append(f"See also [the manual]({further}.md), and [how inputs are read](inputs.md).")
        pages[f"mmt-{job.id}"] = "\n".join(lines)
    groups = [
        {title: [f"mmt-{job.id}.md" for job in JOBS.values() if job.group == group]}
        for group, title in GROUPS.items()
    ]
    with tempfile.TemporaryDirectory() as name:
        source = Path(name)
        shutil.copytree(docs / "images", source / "images")
        for page, text in pages.items():
            # The README and the source are not part of the manual.
            text = re.sub(r"\[([^]]+)\]\((\.\./|architecture\.md)[^)]*\)", r"\1", text)
            text = text.replace("](models.md", "](mmt-models.md")
            (source / f"{page}.md").write_text(text, encoding="utf-8")
        settings = {
            "site_name": "MMT Fusion",
            "theme": {"name": None, "custom_dir": str(docs / "theme")},
            "nav": [
                *(f"{page}.md" for page in (*MANUAL[:-1], "mmt-models")),
                *groups,
                {"More": [f"{page}.md" for page in APPENDIX]},
            ],
            "use_directory_urls": False,
            "plugins": [],
            "strict": True,
        }
        build(load_config(io.StringIO(json.dumps(settings)), docs_dir=name, site_dir=str(site)))
    for unused in site.glob("sitemap.*"):
        unused.unlink()
