"""Campaigns on a real Dask scheduler and workers, on 127.0.0.1 with the dashboard off."""

import json
import os
import shutil
import signal
import socket
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack

import pytest

import rngharness as rh
from rngharness.workflows.campaign import cluster
from tests.source_trees import write
from tests.workflows.campaign.helpers import entry, is_gone, started, wait_until, without_timings

LOCAL = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


class Cluster:
    def __init__(self, stack, folder):
        self._stack = stack
        contact = folder / "scheduler.json"
        self.scheduler = self._start("scheduler", "--port", 0, "--scheduler-file", contact)
        wait_until(lambda: contact.exists() and contact.read_text().rstrip().endswith("}"))
        self.address = json.loads(contact.read_text())["address"]

    def add_worker(self):
        self._start("worker", self.address, "--nthreads", 1, "--no-nanny")

    def _start(self, *arguments):
        return self._stack.enter_context(started("dask", *arguments, *LOCAL))


@pytest.fixture
def dask(project, tmp_path, monkeypatch):
    monkeypatch.setenv("DASK_TEMPORARY_DIRECTORY", str(tmp_path))
    monkeypatch.setenv("TMPDIR", str(tmp_path))
    with ExitStack() as stack:
        yield Cluster(stack, tmp_path)


PLUG_IN = """
import rngharness
import subjects

@rngharness.register_generator("plugged")
def make(seed):
    return subjects.gated(seed, tag=7)
"""


def test_workers_without_the_files_and_a_killed_one_give_the_serial_result(project, dask):
    (project.folder / "plug.py").write_text(PLUG_IN)
    path = project.campaign(
        'plugins = "plug.py"',
        entry("plugged"),
        entry("subjects.py:sound"),
        entry("subjects.py:exits"),
    )
    project.open_gate()
    serial = rh.run(path)
    project.log.unlink()
    project.log.with_name("gate").unlink()

    with ExitStack() as stack:
        flags = ["--scheduler", dask.address, "--json"]
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
        run = stack.enter_context(started("rngharness", "run", path, *flags, **pipes))
        assert any("Waiting for a worker" in line for line in run.stderr)
        shutil.rmtree(project.folder)
        dask.add_worker()
        wait_until(lambda: 7 in project.started_tags())
        _, job_process, dask_worker = project.started()[-1]
        os.kill(dask_worker, signal.SIGKILL)
        wait_until(lambda: is_gone(job_process), seconds=20)
        project.open_gate()
        dask.add_worker()
        remote = json.loads(run.communicate(timeout=180)[0])
    assert project.started_tags().count(7) == 2
    assert [job["verdict"] for job in remote["reports"]] == ["pass", "pass", "inconclusive"]
    assert without_timings(remote) == without_timings(serial.to_dict())


def test_a_package_travels_whole(project, dask):
    files = {
        "src/lib/__init__.py": "from . import table",
        "src/lib/table.py": "NAME = 'PCG64'",
        "src/lib/core.py": "from lib.table import NAME",
        "src/lib/rng.py": """
            import numpy as np
            def make(seed):
                from .core import NAME
                return getattr(np.random, NAME)(seed)
        """,
    }
    write(project.folder, files)
    path = project.campaign(entry("src/lib/rng.py:make"), entry("lib.rng:make"))
    flags = ["--scheduler", dask.address, "--json"]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
    with started("rngharness", "run", path, *flags, **pipes) as run:
        assert any("Waiting for a worker" in line for line in run.stderr)
        shutil.rmtree(project.folder)
        dask.add_worker()
        remote = json.loads(run.communicate(timeout=180)[0])
    assert [job["verdict"] for job in remote["reports"]] == ["pass", "pass"]


def test_a_scheduler_that_dies_is_an_error_that_loses_no_finished_job(project, dask, tmp_path):
    path = project.campaign(entry("subjects.py:sound"), entry("subjects.py:gated(tag=1)"))
    dask.add_worker()
    with ThreadPoolExecutor(1) as thread:
        running = thread.submit(rh.run, path, scheduler=dask.address, resume="kept")
        try:
            wait_until(lambda: list(tmp_path.glob("kept/*.json")))
        finally:
            dask.scheduler.kill()
        with pytest.raises(rh.HarnessError, match="lost the connection") as stop:
            running.result(timeout=60)
    assert [job.verdict for job in stop.value.report.reports] == ["pass"]


def test_an_unreachable_scheduler_is_a_clear_error(cli, monkeypatch):
    monkeypatch.setattr(cluster, "_CONNECT_SECONDS", 0.3)
    with socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{unused.getsockname()[1]}"
        ran = cli("run", "--scheduler", address)
    assert ran.status == 2
    assert f"cannot reach a Dask scheduler at {address}" in ran.err


def test_the_missing_extra_is_named(cli, monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    ran = cli("run", "--scheduler", "tcp://127.0.0.1:1")
    assert ran.status == 2
    assert "rngharness[cluster]" in ran.err
