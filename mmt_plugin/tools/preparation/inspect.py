"""What each band of the inputs is taken to be, as a scene table that can be corrected."""

from __future__ import annotations

from collections.abc import Mapping

from ...i18n import tr
from ...image.band import listed
from ...inputs import Layer
from ...runtime.run import Run
from ...scenes.reading.describe import SIDES, describe, table_text
from ...scenes.scene import Role
from ..inputs.scenes import read_options
from .options import INSPECTED, TABLE

MOST_LOGGED = 20


def execute(run: Run) -> Mapping[str, object]:
    rows = describe(run[INSPECTED], read_options(run), run.feedback)
    run.outputs.protect(row["path"] for row in rows)
    run.outputs.write_text(run[TABLE], table_text(rows, run[TABLE].parent))
    data = [row for row in rows if row["role"] in (Role.DATA.value, *SIDES)]
    left = [row for row in rows if row["role"] == Role.SKIP.value]
    scenes: dict[object, list[str]] = {}
    for row in data:
        scenes.setdefault(row["scene"] or row["time"], []).append(row["name"])
    for scene, names in list(scenes.items())[:MOST_LOGGED]:
        run.feedback.info(f"{scene or tr('No date')}: {listed(names, 12)}.")
    for row in left[:MOST_LOGGED]:
        run.feedback.info(
            tr("“{file}” is skipped: {error}").format(
                file=Layer(row["path"]).label, error=row["why"]
            )
        )
    run.feedback.info(
        tr(
            "The table has {bands} bands of {scenes} scenes, and {left} rows that are left out. "
            "Correct any cell, and give the table in place of the files."
        ).format(bands=len(data), scenes=len(scenes), left=len(left))
    )
    return {"SCENES": len(scenes), "BANDS": len(data), "SKIPPED": len(left)}
