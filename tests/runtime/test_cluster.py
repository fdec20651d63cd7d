"""A real Dask scheduler and two worker processes, on loopback."""

import json
import socket
import subprocess
import sys
import time
from pathlib import Path

import mmt_fusion as mmt
import pytest
from distributed import Client
from helpers import Log, assert_same, fuse, read, write, write_boxes


@pytest.fixture
def cluster(python_environment, tmp_path_factory):
    folder, processes = tmp_path_factory.mktemp("cluster"), []
    notice = folder / "scheduler.json"

    def start(*arguments):
        command = [
            sys.executable,
            "-m",
            "dask",
            *arguments,
            "--host",
            "127.0.0.1",
            "--no-dashboard",
            "--dashboard-address",
            "127.0.0.1:0",
        ]
        processes.append(
            subprocess.Popen(command, cwd=folder, env=python_environment, stderr=subprocess.DEVNULL)
        )

    try:
        start("scheduler", "--port", "0", "--scheduler-file", notice)
        while not (notice.exists() and notice.read_text().endswith("}")):
            assert processes[0].poll() is None
            time.sleep(0.1)
        address = json.loads(notice.read_text())["address"]
        for _ in range(2):
            start("worker", address, "--nthreads", "1", "--no-nanny")
        with Client(address, set_as_default=False) as client:
            client.wait_for_workers(2, timeout=120)
            yield address, processes, client
    finally:
        for process in processes:
            process.kill()
            process.wait()


def tasks_done(client):
    return sorted(client.run(lambda dask_worker: dask_worker.state.executed_count).values())


def test_the_cluster_gives_the_local_results(scene, cluster):
    address, _, client = cluster
    options = {
        "tile_size": 32,
        "memory": 1,
        "mask": write_boxes("mask.gpkg", [("cloud", 20, 40, 24, 56)]),
    }
    for method in ("adaptive", "constrained"):
        assert_same(
            fuse(scene.ci, scene.mi, method=method, scheduler=address, **options),
            fuse(scene.ci, scene.mi, method=method, **options),
            0,
        )
    assert tasks_done(client)[0] > 0

    ci, mi = (
        write("ci_20200601.tif", scene.fine),
        [write(f"mi_2020060{day}.tif", scene.coarse + day, 120) for day in range(1, 4)],
    )
    for folder, scheduler in (("local", None), ("remote", address)):
        mmt.timeseries(ci, mi, folder, scheduler=scheduler)
    for day in range(1, 4):
        assert_same(
            *(read(f"{folder}/fused_2020-06-0{day}.tif") for folder in ("local", "remote")), 0
        )

    for job, inputs in (
        ("hyperfuse", (scene.ci, scene.mi)),
        ("fractions", (scene.ci,)),
        ("simulate", (scene.ci,)),
        ("classify", (scene.ci,)),
        ("cascade", (scene.ci, scene.mi)),
    ):
        assert_same(
            *(
                read(getattr(mmt, job)(*inputs, "out.tif", scheduler=scheduler)["OUTPUT"])
                for scheduler in (None, address)
            ),
            0,
        )


@pytest.mark.parametrize("victim", ["worker", "scheduler"])
def test_a_process_killed_part_way(scene, cluster, victim):
    address, processes, _ = cluster

    class Killing(Log):
        def progress(self, fraction):
            if fraction > 0.5:
                processes[victim == "worker"].kill()

    options = {"tile_size": 16, "scheduler": address, "feedback": Killing()}
    if victim == "worker":
        assert_same(fuse(scene.ci, scene.mi, **options), scene.fused)
    else:
        with pytest.raises(mmt.FusionError, match="were lost"):
            fuse(scene.ci, scene.mi, **options)
        assert not list(Path().iterdir())
    assert processes[victim == "worker"].wait() == -9


def test_an_unreachable_scheduler(scene):
    with socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))
        with pytest.raises(mmt.FusionError, match="127.0.0.1.*cannot be reached"):
            fuse(scene.ci, scene.mi, scheduler=f"tcp://127.0.0.1:{unused.getsockname()[1]}")
    assert not list(Path().iterdir())
