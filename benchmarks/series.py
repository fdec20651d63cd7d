"""Time series with one fine date left out, beside the peers."""

from __future__ import annotations

import tempfile

import mmt_fusion
import numpy as np
from harness import DATA, Quiet, Raster, cubic, peer_errors, print_table

# The date to leave out. Those after the fourth are the same series the other way round.
TASKS = (
    ("real-series-boreas", "2001-07-11"),
    ("real-series-cia-summer", "2002-01-12"),
    ("series-gwydir-flood", "2004-12-28"),
    ("real-series-lst-yanco", "2016-02-05"),
    ("real-series-boreas", "2001-05-24"),
    ("real-series-boreas", "2001-08-12"),
    ("real-series-cia-summer", "2001-11-25"),
    ("series-gwydir-flood", "2004-11-26"),
)
WITH_PEERS = 4


def row(place: int) -> list[object]:
    name, day = TASKS[place]
    folder = DATA / "series" / name
    fine = [path for path in sorted(folder.glob("fine_*.tif")) if day not in path.name]
    with tempfile.TemporaryDirectory() as output:
        coarse = sorted(folder.glob("coarse_*.tif"))
        mmt_fusion.timeseries(fine, coarse, output, uncertainty=True, feedback=Quiet())
        fused, stated = (
            Raster.read(f"{output}/{stem}_{day}.tif").values for stem in ("fused", "uncertainty")
        )
    truth = Raster.read(folder / f"fine_{day}.tif")
    errors = (
        np.array([fused, cubic(Raster.read(folder / f"coarse_{day}.tif"), truth)]) - truth.values
    )
    known = np.isfinite(errors).all(axis=0)
    ours, plain = np.sqrt((errors[:, known] ** 2).mean(axis=1)).tolist()
    peers = peer_errors(name) if place < WITH_PEERS else {}
    best = min(peers, key=peers.__getitem__, default=None)
    covered = (np.abs(errors[0]) < 2 * stated)[known].mean()
    peer = f"{peers[best]:.4g} ({best})" if best else ""
    return [name.partition("series-")[2], day, ours, peer, plain, f"{covered:.1%}"]


if __name__ == "__main__":
    header = ["series", "left out", "RMSE", "best peer", "cubic", "within 2 errors"]
    print_table("Time series", header, map(row, range(len(TASKS))))
