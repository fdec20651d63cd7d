"""Write docs/reference.md from the algorithms' own declarations."""

from __future__ import annotations

from mmt_fusion.mmt_plugin.runtime.job import Job
from mmt_fusion.mmt_plugin.runtime.option import Option
from mmt_fusion.mmt_plugin.tools.catalogue import GROUPS, JOBS
from qgis_runner import ROOT

PAGE = ROOT / "docs" / "reference.md"
INTRODUCTION = """# Algorithm reference

Generated from the code by `make docs`. An option such as `MI_RESOLUTION` is `--mi-resolution` on
the command line and `mi_resolution=` in Python. Required options are in bold."""
TABLE = ["| Option | Takes | Default | Meaning |", "|---|---|---|---|"]


def row(option: Option[object]) -> str:
    name = f"**`{option.id}`**" if option.required else f"`{option.id}`"
    default = "" if option.default is None else str(option.default).lower()
    meaning = f"{option.label}. {option.help}".replace("|", "\\|")
    return f"| {name} | {option.expected} | {default} | {meaning} |"


def section(job: Job, shared: list[Option[object]]) -> list[str]:
    lines = [f"### `mmt:{job.id}`: {job.title}", "", job.help, "", *TABLE]
    lines += [row(option) for option in job.options if option not in shared]
    also = ", ".join(f"`{option.id}`" for option in job.options if option in shared)
    results = "; ".join(f"`{result.id}`, {result.label}" for result in job.results)
    lines += ["", f"[Shared options](#shared-options): {also}."] * bool(also)
    for reason in dict.fromkeys(job.lacks.values()):
        lacked = ", ".join(f"`{id}`" for id, own in job.lacks.items() if own == reason)
        lines += ["", f"It has no {lacked}: {reason}."]
    return lines + ["", f"Results: {results}."] * bool(results) + [""]


def reference() -> str:
    offered = [option for job in JOBS.values() for option in job.options]
    shared = [o for o in dict.fromkeys(offered) if o.advanced and offered.count(o) > 2]
    lines = [INTRODUCTION, ""]
    for group, title in GROUPS.items():
        lines += [f"## {title}", ""]
        lines += [
            line for job in JOBS.values() if job.group == group for line in section(job, shared)
        ]
    return "\n".join([*lines, "## Shared options", "", *TABLE, *map(row, shared), ""])


if __name__ == "__main__":
    PAGE.write_text(reference(), encoding="utf-8")
