"""Make the sample scene, fuse it through `qgis_process`, and draw the result."""

from __future__ import annotations

import sys

from mmt_fusion.mmt_plugin.tools.preparation.sample_scene import write_sample_scene
from pictures import before_after
from qgis_runner import ROOT, private_profile, qgis_process

if __name__ == "__main__":
    folder = ROOT / "build" / "demo"
    scene, fused, picture = (
        write_sample_scene(folder),
        folder / "fused.tif",
        folder / "before-after.png",
    )
    profile = private_profile(folder / "profile", ROOT / "build" / "plugins")
    command = [
        "run",
        "mmt:fuse",
        "--",
        f"CI={scene['fine']}",
        f"MI={scene['coarse']}",
        f"OUTPUT={fused}",
    ]
    print("qgis_process", *command)
    finished = qgis_process(command, profile)
    print(finished.stdout)
    if finished.returncode:
        sys.exit(finished.stderr)
    panels = {
        "Coarse thermal image (MI), 120 m": scene["coarse"],
        "Fused, 30 m": fused,
        "Truth": scene["truth"],
    }
    before_after(
        scene["fine"],
        (3, 2, 1),
        panels,
        picture,
        (slice(40, 280), slice(200, 440)),
        "Synthetic scene",
    )
    print(f"Open {picture}")
