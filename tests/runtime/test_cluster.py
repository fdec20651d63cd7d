"""A real Dask scheduler and two worker processes, on loopback."""

import json
import os
import socket
import subprocess
import sys
import threading
import time
from contextlib import closing, contextmanager, suppress
from pathlib import Path

import mmt_fusion as mmt
import numpy as np
import pytest
from distributed import Client
from helpers import Log, assert_same, fuse, read, write, write_boxes

pytestmark = pytest.mark.fresh_fits


@contextmanager
def started(python_environment, folder):
    notice, processes = folder / "scheduler.json", []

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


@pytest.fixture(scope="module")
def cluster(python_environment, tmp_path_factory):
    with started(python_environment, tmp_path_factory.mktemp("cluster")) as shared:
        yield shared


@pytest.fixture
def doomed_cluster(python_environment, tmp_path_factory):
    with started(python_environment, tmp_path_factory.mktemp("cluster")) as own:
        yield own


def tasks_done(client):
    return client.run(lambda dask_worker: dask_worker.state.executed_count)


def test_the_cluster_gives_the_local_results(scene, cluster):
    address, _, client = cluster
    before = tasks_done(client)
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
    assert [count > before[worker] for worker, count in tasks_done(client).items()] == [True] * 2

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
def test_a_process_killed_part_way(scene, doomed_cluster, victim):
    address, processes, _ = doomed_cluster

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


class Relay:
    """Passes loopback connections on to the scheduler, at a limited rate, and counts the bytes."""

    def __init__(self, address, bytes_a_second):
        self.moved, self._rate, self._sockets = 0, bytes_a_second, []
        self._target = ("127.0.0.1", int(address.rpartition(":")[2]))
        self._server = socket.create_server(("127.0.0.1", 0))
        self.address = f"tcp://127.0.0.1:{self._server.getsockname()[1]}"
        threading.Thread(target=self._accept, daemon=True).start()

    def _accept(self):
        with suppress(OSError):
            while True:
                ends = self._server.accept()[0], socket.create_connection(self._target)
                self._sockets += ends
                for pair in (ends, ends[::-1]):
                    threading.Thread(target=self._pump, args=pair, daemon=True).start()

    def _pump(self, source, target):
        with suppress(OSError):
            while data := source.recv(16384):
                self.moved += len(data)
                time.sleep(len(data) / self._rate)
                target.sendall(data)
        with suppress(OSError):
            target.shutdown(socket.SHUT_RDWR)

    def close(self):
        for own in (self._server, *self._sockets):
            with suppress(OSError):
                own.shutdown(socket.SHUT_RDWR)
            own.close()


@pytest.fixture
def wide_pair(scene):
    """Its result is two tiles of 480 x 560 x 4 bytes."""
    return write("ci.tif", np.tile(scene.fine, (5, 10))), write(
        "mi.tif", np.tile(scene.coarse, (5, 10)), 120
    )


def test_a_slow_network_moves_each_tile_once(wide_pair, cluster):
    options = {"tile_size": 560, "memory": 1}
    with closing(Relay(cluster[0], 1e6)) as relay:
        remote = fuse(*wide_pair, scheduler=relay.address, **options)
    assert_same(remote, fuse(*wide_pair, **options), 0)
    assert 0.5 < relay.moved / (4 * remote.size) < 2


def test_a_cancel_does_not_wait_for_a_slow_transfer(wide_pair, cluster):
    class Impatient(Log):
        def cancelled(self):
            return relay.moved > 300_000

    with closing(Relay(cluster[0], 2e5)) as relay, pytest.raises(mmt.Cancelled):
        fuse(*wide_pair, scheduler=relay.address, tile_size=560, memory=1, feedback=Impatient())
    assert relay.moved < 1e6 and sorted(os.listdir()) == ["ci.tif", "mi.tif"]
