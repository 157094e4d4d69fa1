"""Each checkout runs its own code, in every command, as seen from the command line."""

import json
import os
import shutil
import subprocess
import sys

import pytest

from rngharness.workflows.campaign.context import WorkerContext
from rngharness.workflows.campaign.parcel import Parcel
from rngharness.workflows.campaign.user_files import files_at
from tests.source_trees import write
from tests.workflows.repository import Repository

DISTS = """
    from concurrent.futures import ProcessPoolExecutor
    from multiprocessing import get_context
    import numpy as np

    def draw(rng, size):
        from .core import SCALE
        return rng.exponential(SCALE, size)

    def scale():
        import lib.core
        return lib.core.SCALE

    def pooled(rng, size):
        with ProcessPoolExecutor(1, get_context("spawn")) as pool:
            return rng.exponential(pool.submit(scale).result(), size)
"""
PLUG_IN = """
    import rngharness as rh
    from lib import dists

    @rh.register_sampler("exponential.mine", law="expon")
    def draw(rng, size):
        return dists.draw(rng, size)
"""
# What setuptools leaves for an editable install that is not a plain path.
HOOK = """
import sys
from importlib.machinery import PathFinder

class Hook:
    def find_spec(name, path=None, target=None):
        return PathFinder.find_spec(name, [{!r}]) if name == "lib" else None

sys.meta_path.append(Hook)
"""
SUBJECTS = ["src/lib/dists.py:draw", "lib.dists:draw", "bench/s.py:draw"]
FEW = {"dist": "expon", "draws": 20_000, "test": "kolmogorov_smirnov"}


def project(scale, subjects=SUBJECTS):
    keys = "".join(f"{key} = {value!r}\n" for key, value in FEW.items())
    return {
        "c.toml": f"[[validate]]\nsubject = {subjects}\n{keys}",
        "src/lib/__init__.py": "",
        "src/lib/core.py": f"SCALE = {scale}",
        "src/lib/dists.py": DISTS,
        "src/lib/plug.py": PLUG_IN,
        "bench/s.py": "from lib.dists import draw",
        "scipy/__init__.py": "raise SystemExit('this is not SciPy')",
    }


def command(folder, *arguments, site=None):
    path = {"PYTHONPATH": str(site)} if site else {}
    words = [sys.executable, "-m", "rngharness", *map(str, arguments), "--json"]
    ran = subprocess.run(words, cwd=folder, env=os.environ | path, capture_output=True, text=True)
    assert ran.returncode in (0, 1), ran.stderr + ran.stdout
    return json.loads(ran.stdout)


def verdicts(result):
    return [job["verdict"] for job in result["reports"]]


def install(checkout, site, way):
    if way == "plain":
        return shutil.copytree(checkout / "src", site)
    source = str(checkout / "src")
    start = HOOK.format(source) if way == "hook" else f"import sys; sys.path.append({source!r})"
    return write(site, {"sitecustomize.py": start})


@pytest.fixture
def old(tmp_path):
    return write(tmp_path / "old", project(1.0))


@pytest.fixture
def new(tmp_path):
    return write(tmp_path / "new", project(1.2))


@pytest.mark.parametrize("way", ["path", "hook", "plain"])
def test_diff_finds_the_bias_whichever_way_a_checkout_is_installed(tmp_path, old, new, way):
    site = install(new, tmp_path / "site-packages", way)
    found = command(new, "diff", old / "c.toml", "c.toml", site=site)
    assert found["verdict"] == "fail"
    assert all(subject in json.dumps(found["findings"]) for subject in SUBJECTS)


def test_run_judges_its_own_checkout_with_its_plug_ins_and_its_children(tmp_path, old, new):
    site = install(new, tmp_path / "site-packages", "path")
    entry_points = "[rngharness.plugins]\nmine = lib.plug"
    write(site / "lib-1.dist-info", {"METADATA": "Name: lib", "entry_points.txt": entry_points})
    subjects = [*SUBJECTS, "lib.dists:pooled", "src/lib/dists.py:pooled", "exponential.mine"]
    write(old, project(1.0, subjects))
    assert verdicts(command(new, "run", old / "c.toml", "--jobs", 2, site=site)) == ["pass"] * 6


def test_the_installed_copy_may_be_the_reference(tmp_path, old, new):
    site = install(new, tmp_path / "site-packages", "plain")
    sides = ["old/src/lib/dists.py:pooled", "--reference", "lib.dists:pooled"]
    result = command(tmp_path, "validate", *sides, "--draws", 20_000, "--seed", 1, site=site)
    assert result["verdict"] == "fail"


def test_compare_judges_each_checkout(tmp_path, old, new):
    subjects = [f"{folder}/src/lib/dists.py:draw" for folder in ("old", "new")]
    flags = ["--dist", "expon", "--level", "quick", "--seed", 1]
    rows = command(tmp_path, "compare", *subjects, *flags)["rows"]
    assert {row["name"]: row["verdict"] for row in rows} == dict(
        zip(subjects, ["pass", "fail"], strict=True)
    )


def test_an_edit_to_a_module_of_the_package_makes_its_jobs_run_again(old):
    def resumed():
        result = command(old, "run", "c.toml", "--resume", "done")
        return verdicts(result), result["reused"]

    assert resumed() == (["pass"] * 3, 0)
    write(old, {"src/lib/plug.py": "# No job imports this."})
    assert resumed() == (["pass"] * 3, 3)
    write(old, {"src/lib/core.py": "SCALE = 1.2"})
    assert resumed() == (["fail"] * 3, 0)


def test_a_parcel_brings_all_that_another_machine_needs(tmp_path, old, monkeypatch):
    write(old, {"pyproject.toml": ""})
    monkeypatch.chdir(old / "bench")
    parcel = Parcel.of(WorkerContext(old / "bench"), map(str, files_at("s.py")))
    monkeypatch.chdir(tmp_path)
    shutil.rmtree(old)
    folder = parcel.unpacked(tmp_path / "scratch").folder
    result = command(
        folder, "validate", "s.py:draw", "--dist", "expon", "--draws", 20_000, "--seed", 1
    )
    assert result["verdict"] == "pass"


def test_history_and_run_find_the_same_code_from_a_folder_within_the_repository(tmp_path):
    repository = Repository(tmp_path / "repository")
    files = project(1.0, ["lib.dists:draw", "s.py:draw", "../src/lib/dists.py:draw"])
    files["bench/c.toml"] = files.pop("c.toml")
    repository.commit(files)
    biased = repository.commit({"src/lib/core.py": "SCALE = 1.2"})
    site = install(repository.path, tmp_path / "site-packages", "hook")
    found = command(repository.path, "history", "bench/c.toml", "HEAD", site=site)["findings"]
    blamed = [one["commit"] for one in found if one["kind"] == "verdict"]
    assert blamed == [biased] * 3
    assert verdicts(command(repository.path, "run", "bench/c.toml")) == ["fail"] * 3


def test_an_installed_wrapper_imports_the_installed_package(tmp_path, old, new):
    site = install(old, tmp_path / "site-packages", "plain")
    write(site, {"wrapper.py": "from lib.dists import draw"})
    arguments = "src/lib/dists.py:draw", "--reference", "wrapper:draw", "--draws", 20_000
    assert command(new, "validate", *arguments, "--seed", 1, site=site)["verdict"] == "fail"
