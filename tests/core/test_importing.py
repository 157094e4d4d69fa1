"""One rule for importing the user's code, as seen from a program that calls the library."""

import copy
import gc
import importlib
import importlib.metadata
import importlib.util
import os
import pickle
import py_compile
import shutil
import subprocess
import sys
import sysconfig
import threading
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor
from multiprocessing import get_all_start_methods, get_context
from types import ModuleType, SimpleNamespace

import pytest
from packaging.requirements import Requirement

import rngharness as rh
from rngharness.core.importing.scope import import_scope
from rngharness.core.importing.search import LIBRARIES
from rngharness.core.user_objects import dereference
from rngharness.workflows.campaign.user_files import files_at
from tests.source_trees import write

DRAW = "\ndef draw(rng, size): return rng.random(size) * 0 + VALUE\n"
LAZY = "def draw(rng, size):\n    {}\n    return rng.random(size) * 0 + VALUE\n"
SEVEN = "VALUE = 7"
UNPICKLE = "import pickle; VALUE = pickle.loads(b'ch\\nVALUE\\n.')"


def drawn(reference):
    return rh.make_sampler(str(reference), seed=1).sample(2)[0]


def drawn_within_one_call(*references):
    with import_scope():
        samplers = [rh.make_sampler(str(reference), seed=1) for reference in references]
        return [sampler.sample(2)[0] for sampler in samplers]


@pytest.fixture(autouse=True)
def here(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def host_imports(monkeypatch):
    """Import a module as the calling program would, and forget it afterwards."""
    names = []

    def imported(folder, name):
        monkeypatch.syspath_prepend(folder)
        names.append(name.partition(".")[0])
        return importlib.import_module(name)

    yield imported
    for name in [name for name in sys.modules if name.partition(".")[0] in names]:
        del sys.modules[name]


def package(statement, file="src/lib/dists.py"):
    return {"src/lib/__init__.py": "", "src/lib/core.py": SEVEN, file: statement + DRAW}


def namespace(statement):
    return {"src/lib/core.py": SEVEN, "src/lib/dists.py": statement + DRAW}


LAYOUTS = {
    "relative": ("src/lib/dists.py", package("from .core import VALUE")),
    "absolute": ("src/lib/dists.py", package("from lib.core import VALUE")),
    "dotted": ("src/lib/dists.py", package("import lib.core; VALUE = lib.core.VALUE")),
    "submodule": ("src/lib/dists.py", package("from . import core; VALUE = core.VALUE")),
    "sibling": ("src/lib/dists.py", package("from core import VALUE")),
    "by name": ("lib.dists", package("from .core import VALUE")),
    "init": ("src/lib/__init__.py", package("from .core import VALUE", "src/lib/__init__.py")),
    "init imports it": (
        "src/lib/dists.py",
        package("from lib.core import VALUE") | {"src/lib/__init__.py": "from .dists import draw"},
    ),
    "init imports itself": (
        "src/lib/__init__.py",
        package("from lib.core import VALUE", "src/lib/__init__.py"),
    ),
    "pickled": ("s.py", {"s.py": "import h\n" + UNPICKLE + DRAW, "h.py": SEVEN}),
    "pickled, lazily": ("s.py", {"s.py": "import h\n" + LAZY.format(UNPICKLE), "h.py": SEVEN}),
    "sys.modules": (
        "s.py",
        {"s.py": "import h, sys; VALUE = sys.modules['h'].VALUE" + DRAW, "h.py": SEVEN},
    ),
    "nested": (
        "src/lib/a/b.py",
        package("from ..core import VALUE", "src/lib/a/b.py") | {"src/lib/a/__init__.py": ""},
    ),
    "nested without init": ("src/lib/a/b.py", package("from ..core import *", "src/lib/a/b.py")),
    "namespace": ("src/lib/dists.py", namespace("from .core import VALUE")),
    "namespace, absolute": ("src/lib/dists.py", namespace("from lib.core import VALUE")),
    "namespace by name": ("lib.dists", namespace("from .core import VALUE")),
    "script beside src": ("bench/s.py", package("from lib.core import VALUE", "bench/s.py")),
    "hyphen": ("my-sampler.py", {"my-sampler.py": "from h import *" + DRAW, "h.py": SEVEN}),
    "dots": ("v1.2/a.b.py", {"v1.2/a.b.py": "from .h import *" + DRAW, "v1.2/h.py": SEVEN}),
    "brackets": ("a (b)/s.py", {"a (b)/s.py": "from h import *" + DRAW, "a (b)/h.py": SEVEN}),
    "main": ("src/lib/__main__.py", package("from .core import *", "src/lib/__main__.py")),
    "library's name": ("random.py", {"random.py": "import random; random.seed; VALUE = 7" + DRAW}),
    "in a folder with a library's name": (
        "random/s.py",
        {"random/s.py": "from .h import *" + DRAW, "random/h.py": SEVEN, "random/__init__.py": ""},
    ),
    "lazy": ("s.py", {"s.py": LAZY.format("from h import VALUE"), "h.py": SEVEN}),
    "import_module": (
        "s.py",
        {
            "s.py": "import importlib\n"
            + LAZY.format("VALUE = importlib.import_module('h').VALUE"),
            "h.py": SEVEN,
        },
    ),
    "a computed name": (
        "src/lib/dists.py",
        package(
            "from importlib import import_module\n"
            "VALUE = import_module('.co' + 're', __package__).VALUE"
        ),
    ),
}


@pytest.mark.parametrize(("place", "files"), LAYOUTS.values(), ids=LAYOUTS)
def test_a_layout_runs_and_its_files_are_known(tmp_path, place, files):
    write(tmp_path, files | {"unrelated/other.py": ""})
    path = list(sys.path)
    assert drawn(f"{place}:draw") == 7
    assert drawn_within_one_call(f"{place}:draw") == [7]
    assert b"".join(rh.generate(f"{place}:draw", seed=1, count=1)).split() == [b"7.0"]
    assert files_at(place) == {tmp_path / name for name in files}
    assert sys.path == path
    assert not {"lib", "h", "s", "core"} & sys.modules.keys()


@pytest.mark.parametrize(("place", "files"), LAYOUTS.values(), ids=LAYOUTS)
def test_two_checkouts_of_a_layout_stay_apart_within_one_call(tmp_path, place, files):
    for folder, value in (("old", "7"), ("new", "8")):
        changed = {name: text.replace("= 7", f"= {value}") for name, text in files.items()}
        write(tmp_path / folder, changed | {"pyproject.toml": ""})
    file = place if place.endswith(".py") else "src/lib/dists.py"
    assert drawn_within_one_call(f"old/{file}:draw", f"new/{file}:draw") == [7, 8]


def test_a_module_has_its_real_name(tmp_path):
    write(tmp_path, package("NAMES = __name__, __package__"))
    assert dereference("src/lib/dists.py:NAMES") == ("lib.dists", "lib")


def test_a_link_has_the_neighbours_of_its_target(tmp_path):
    write(tmp_path, package("from .core import VALUE"))
    (tmp_path / "link.py").symlink_to("src/lib/dists.py")
    assert drawn("link.py:draw") == 7


def test_the_named_file_runs_and_not_a_package_of_its_name(tmp_path):
    write(tmp_path, {"s.py": SEVEN + DRAW, "s/__init__.py": "VALUE = 8" + DRAW})
    assert drawn("s.py:draw") == 7


def test_a_broken_package_stops_only_the_files_that_need_it(tmp_path):
    files = {"p/__init__.py": "import absent", "p/h.py": SEVEN}
    write(tmp_path, files | {"p/a.py": "from h import *" + DRAW, "p/b.py": "from .h import *"})
    assert drawn("p/a.py:draw") == 7
    with pytest.raises(rh.HarnessError, match=r"No module named 'absent' \(__init__.py, line 1\)"):
        drawn("p/b.py:draw")


def test_an_error_gives_the_real_name_and_the_users_line(tmp_path):
    write(tmp_path, {"h.py": "", "s.py": LAZY.format("from h import VALUE")})
    write(tmp_path / "ref", {"h.py": SEVEN, "s.py": "from h import VALUE" + DRAW})
    with pytest.raises(rh.HarnessError, match=r"name 'VALUE' from 'h' .* \(s.py, line 2\)"):
        rh.validate("s.py:draw", reference="ref/s.py:draw", draws=100, seed=1)


def test_no_file_of_the_users_stands_in_for_a_library(tmp_path):
    names = ("numpy.py", "random.py", "scipy/__init__.py", "wave.py", "lib/tabulate.py")
    source = "import numpy, random, scipy.special, wave, tabulate; VALUE = numpy.sqrt(49)"
    write(tmp_path, dict.fromkeys(names, "raise SystemExit"))
    write(tmp_path, {"lib/__init__.py": "", "lib/s.py": source + DRAW})
    assert drawn("lib/s.py:draw") == 7
    assert dereference("numpy.random:gamma") is sys.modules["numpy"].random.gamma


def test_neither_a_folder_of_data_nor_a_script_hides_the_library_of_its_name(tmp_path):
    write(tmp_path, {"toolz/notes.txt": "", "tblib.py": "import tblib, toolz; tblib.Frame"})
    assert dereference("tblib.py:toolz.first")([7]) == 7


def test_every_package_that_we_require_counts_as_a_library():
    def plain(name):
        return name.lower().replace("_", "-")

    required, waiting = set(), ["rngharness"]
    while waiting:
        required.add(name := plain(waiting.pop()))
        needs = map(Requirement, importlib.metadata.requires(name) or ())
        waiting += [n.name for n in needs if not n.marker or n.marker.evaluate({"extra": ""})]
    provided = importlib.metadata.packages_distributions()
    assert required - {"rngharness"} <= {
        plain(owner) for top in LIBRARIES for owner in provided.get(top, ())
    }


def test_scripts_that_extend_the_path_each_get_their_own_folder(tmp_path, monkeypatch):
    monkeypatch.setattr(sys, "path", list(sys.path))
    start = "import sys, pathlib; sys.path.insert(0, f'{pathlib.Path(__file__).parents[1]}/code')\n"
    for folder, value in (("old", 7), ("new", 8)):
        script = start + LAZY.format("from h import VALUE")
        write(tmp_path / folder, {"bench/s.py": script, "code/h.py": f"VALUE = {value}"})
    assert drawn_within_one_call("old/bench/s.py:draw", "new/bench/s.py:draw") == [7, 8]


def test_a_folder_that_a_script_puts_first_comes_before_its_neighbours(tmp_path, monkeypatch):
    monkeypatch.setattr(sys, "path", list(sys.path))
    start = "import sys\nif 'v2' not in sys.path: sys.path.insert(0, 'v2')\n"
    write(tmp_path, {"s.py": start + LAZY.format("from h import VALUE"), "v2/h.py": SEVEN})
    write(tmp_path, {"plain.py": "from h import VALUE" + DRAW, "h.py": "VALUE = 8"})
    assert [drawn(f"{name}.py:draw") for name in ("s", "s", "plain")] == [7, 7, 8]


def test_a_namespace_package_can_import_more_after_its_call(tmp_path, host_imports):
    write(tmp_path, {"lib/s.py": LAZY.format("from . import core; VALUE = core.VALUE")})
    write(
        tmp_path,
        {"lib/core.py": SEVEN, "host/lib/__init__.py": "", "host/lib/core.py": "VALUE = 1"},
    )
    sampler = rh.make_sampler("lib.s:draw", seed=1)
    host_imports(tmp_path / "host", "lib.core")
    assert sampler.sample(1)[0] == 7


def test_threads_keep_their_own_lazy_imports(tmp_path):
    for number in range(4):
        files = {"s.py": LAZY.format("from h import VALUE"), "h.py": f"VALUE = {number}"}
        write(tmp_path / str(number), files)
    together = threading.Barrier(4)

    def value(number):
        with import_scope():
            sampler = rh.make_sampler(f"{number}/s.py:draw", seed=1)
            together.wait(60)
            return sampler.sample(1)[0]

    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(value, [0, 1, 2, 3] * 5)) == [0, 1, 2, 3] * 5


def edit_unnoticed(file, text):
    """Leave cached bytecode that Python would take for that of the new text."""
    py_compile.compile(file, invalidation_mode=py_compile.PycInvalidationMode.TIMESTAMP)
    before = file.stat()
    file.write_text(text)
    os.utime(file, ns=(before.st_atime_ns, before.st_mtime_ns))


def test_an_edited_helper_is_read_afresh(tmp_path):
    write(tmp_path, package("from .core import VALUE"))
    assert drawn("src/lib/dists.py:draw") == drawn("lib.dists:draw") == 7
    edit_unnoticed(tmp_path / "src/lib/core.py", "VALUE = 8")
    assert drawn("src/lib/dists.py:draw") == drawn("lib.dists:draw") == 8


def test_a_file_runs_once_in_each_call(tmp_path):
    source = """
        print("ran", file=open("log", "a", buffering=1))
        def draw(rng, size, scale): return rng.exponential(scale, size)
    """
    write(tmp_path, {"s.py": source})
    for calls in (1, 2):
        sweep = {"sweep": "s=1,2,3", "draws": 500, "seed": 1}
        rh.validate("s.py:draw(scale={s})", reference="./s.py:draw(scale={s})", **sweep)
        assert (tmp_path / "log").read_text().split() == ["ran"] * calls


POOLED = """
    import dataclasses
    from concurrent.futures import ProcessPoolExecutor
    from multiprocessing import get_context

    @dataclasses.dataclass
    class Box:
        value: "float"

        @staticmethod
        def part(box):
            from h import VALUE
            return Box(box.value + VALUE)

    pool = ProcessPoolExecutor(1, get_context({!r}))

    def draw(rng, size):
        box = pool.submit(Box.part, Box(0)).result()
        assert type(box) is Box
        return rng.random(size) * 0 + box.value
"""


@pytest.mark.parametrize("method", get_all_start_methods())
def test_children_run_their_parents_code_during_the_call_and_after_it(tmp_path, method):
    for folder, value in (("old", 7), ("new", 8)):
        write(tmp_path / folder, {"s.py": POOLED.format(method), "h.py": "VALUE = 0"})
        edit_unnoticed(tmp_path / folder / "h.py", f"VALUE = {value}")
    references = ["old/s.py", "new/s.py"]
    with import_scope():
        samplers = [rh.make_sampler(f"{file}:draw", seed=1) for file in references]
        pools = [dereference(f"{file}:pool") for file in references]
        during = [sampler.sample(1)[0] for sampler in samplers]
    with pools[0], pools[1]:
        assert during == [sampler.sample(1)[0] for sampler in samplers] == [7, 8]


def test_a_pool_that_outlives_a_call_runs_each_calls_own_code(tmp_path, monkeypatch):
    source = "def part(): return {}\n"
    source += LAZY.format("import shared; VALUE = shared.pool.submit(part).result()")
    monkeypatch.setitem(sys.modules, "shared", shared := ModuleType("shared"))
    with ProcessPoolExecutor(1, get_context("spawn")) as shared.pool:
        for value in (7, 8, 9):
            write(tmp_path, {"s.py": source.format(value)})
            assert drawn_within_one_call("s.py:draw") == [value]


def test_an_object_can_be_pickled_and_can_import_after_its_call(tmp_path):
    source = """
        import sys
        class Box:
            def value(self):
                import h
                return h.VALUE
        def draw(rng, size): return rng.random(size) * 0 + sys.modules[__name__].Box().value()
    """
    write(tmp_path, {"s.py": source, "h.py": SEVEN})
    box = dereference("s.py:Box")()
    assert drawn("s.py:draw") == 7
    assert type(pickle.loads(pickle.dumps(box))) is type(box)
    assert copy.deepcopy(box).value() == 7


def test_libraries_find_the_users_modules_by_their_real_names(tmp_path):
    statement = (
        "import importlib.resources as r, pickle; "
        "VALUE = pickle.loads(b'clib.core\\nVALUE\\n.'); "
        "VALUE *= int((r.files('lib.data') / 'n').read_text())"
    )
    write(tmp_path, package("") | {"src/lib/dists.py": LAZY.format(statement)})
    write(tmp_path, {"src/lib/data/n": "2"})
    assert drawn("lib.dists:draw") == 14
    assert drawn_within_one_call("lib.dists:draw") == [14]
    assert "lib" not in sys.modules


def test_the_modules_of_a_call_are_freed(tmp_path):
    write(tmp_path, {"s.py": LAZY.format("from h import VALUE"), "h.py": SEVEN})
    drawn("s.py:draw")
    gc.collect()
    count = len(sys.modules)
    assert [drawn("s.py:draw") for _ in range(20)] == [7] * 20
    gc.collect()
    assert len(sys.modules) <= count


def test_cached_numba_functions_of_one_name_stay_apart(tmp_path):
    source = "import numba\n@numba.njit(cache=True)\ndef value(): return {}\n"
    for folder, value in (("old", 7), ("new", 8)):
        write(tmp_path / folder, {"s.py": source.format(value) + LAZY.format("VALUE = value()")})
    assert drawn_within_one_call("old/s.py:draw", "new/s.py:draw") == [7, 8]
    assert drawn_within_one_call("new/s.py:draw", "old/s.py:draw") == [8, 7]
    assert [drawn("old/s.py:draw"), drawn("new/s.py:draw")] == [7, 8]


EXTENSION = """
    #include <Python.h>
    static int runs;
    static int run(PyObject *m) { return PyModule_AddIntConstant(m, "VALUE", 6 + ++runs); }
    static PyModuleDef_Slot slots[] = {{Py_mod_exec, run}, {0, NULL}};
    static PyModuleDef definition = {PyModuleDef_HEAD_INIT, "core", NULL, 0, NULL, slots};
    PyMODINIT_FUNC PyInit_core(void) { return PyModuleDef_Init(&definition); }
"""


def test_a_compiled_module_is_loaded_once_and_refused_once_rebuilt(tmp_path):
    write(tmp_path, package("from .core import VALUE") | {"core.c": EXTENSION})
    built = tmp_path / "src/lib/core.so"
    command = [
        "cc",
        "-shared",
        "-fPIC",
        f"-I{sysconfig.get_path('include')}",
        "core.c",
        "-o",
        built,
    ]
    if not shutil.which("cc") or subprocess.run(command, capture_output=True).returncode:
        pytest.skip("it needs a C compiler and Python's headers")
    (tmp_path / "src/lib/core.py").unlink()
    assert drawn("lib.dists:draw") == drawn("src/lib/dists.py:draw") == 7
    os.utime(built, (1, 1))
    with pytest.raises(rh.HarnessError, match="rebuilt after it was loaded"):
        drawn("lib.dists:draw")


PLUG_IN = """
    import rngharness as rh
    from h import VALUE

    @rh.register_sampler("level.mine", law=f"uniform(loc={VALUE})")
    def draw(rng, size):
        return rng.random(size) + VALUE
"""


@pytest.mark.usefixtures("scratch_registry")
def test_a_file_that_registers_can_be_loaded_again_and_in_two_versions(tmp_path):
    for folder, value in (("old", 7), ("new", 8)):
        write(tmp_path / folder, {"p.py": PLUG_IN, "h.py": f"VALUE = {value}"})
    assert rh.validate("old/p.py:draw", draws=1000, seed=1).verdict == "pass"
    with import_scope():
        for draw in [dereference(f"{folder}/p.py:draw") for folder in ("old", "new")]:
            assert rh.validate(draw, draws=1000, seed=1).verdict == "pass"
    assert rh.validate("old/p.py:draw", draws=1000, seed=1).verdict == "pass"
    entry = 'subject = "level.mine", dist = "uniform(loc=7)", draws = 1000'
    write(tmp_path, {"c.toml": f"validate = [{{{entry}}}]"})
    reports = [rh.run("c.toml", resume="done") for _ in range(2)]
    assert [(one.verdict, one.details["reused"]) for one in reports] == [("pass", 0), ("pass", 1)]


def test_the_hosts_namesakes_are_neither_used_nor_touched(tmp_path, host_imports):
    hosts = write(tmp_path / "host", package("VALUE = 1") | {"src/h.py": "VALUE = 1"})
    modules = {name: host_imports(hosts / "src", name) for name in ("lib", "lib.dists", "h")}
    write(tmp_path, package("from lib.core import VALUE"))
    write(tmp_path, {"s.py": LAZY.format("from h import VALUE"), "h.py": "VALUE = 8"})
    assert [drawn("src/lib/dists.py:draw"), drawn("s.py:draw")] == [7, 8]
    assert drawn("lib.dists:draw") == 1
    assert all(sys.modules[name] is module for name, module in modules.items())
    assert "lib.core" not in sys.modules


def test_the_host_gets_its_own_module_during_a_call_and_after_it(tmp_path, host_imports):
    write(tmp_path, {"s.py": "from h import VALUE" + DRAW, "h.py": SEVEN})
    hosts = write(tmp_path / "host", {"h.py": "VALUE = 1", "s.py": "VALUE = 2"})
    sampler = rh.make_sampler("s.py:draw", seed=1)
    assert host_imports(hosts, "h").VALUE == 1
    with import_scope():
        assert drawn("s.py:draw") == sampler.sample(1)[0] == 7
        assert host_imports(hosts, "s").VALUE == 2


def test_the_hosts_own_copy_is_shared_until_it_is_edited(tmp_path, host_imports):
    write(tmp_path, package("from .core import VALUE"))
    dists = host_imports(tmp_path / "src", "lib.dists")
    draw, sys.modules["lib.core"].VALUE = dists.draw, 8
    assert drawn("src/lib/dists.py:draw") == 8
    assert drawn("lib.dists:draw") == 7
    core = write(tmp_path, {"src/lib/core.py": "VALUE = 9"}) / "src/lib/core.py"
    os.utime(core, (later := core.stat().st_mtime + 1, later))
    assert drawn("src/lib/dists.py:draw") == 9
    assert sys.modules["lib"].dists is sys.modules["lib.dists"] is dists
    assert (dists.draw, sys.modules["lib.core"].VALUE) == (draw, 8)


@pytest.mark.parametrize("home", ["src", "python", "packages/core/src"])
def test_a_checkout_runs_its_own_version_of_an_editable_install(tmp_path, monkeypatch, home):
    for folder, value in (("old", 7), ("new", 8)):
        files = {"lib/__init__.py": "from lib.core import VALUE", "lib/core.py": f"VALUE = {value}"}
        write(tmp_path / folder / home, files)
        write(tmp_path / folder, {"pyproject.toml": "", "s.py": "from lib import VALUE" + DRAW})
    monkeypatch.syspath_prepend(tmp_path / "old" / home)
    assert [drawn("old/s.py:draw"), drawn("new/s.py:draw")] == [7, 8]
    assert tmp_path / "new" / home / "lib/core.py" in files_at("new/s.py")


def test_a_module_within_a_package_hides_no_top_level_one(tmp_path, monkeypatch):
    write(tmp_path, package("from core import VALUE") | {"site-packages/core.py": "VALUE = 8"})
    monkeypatch.syspath_prepend(tmp_path / "site-packages")
    assert drawn("lib.dists:draw") == 8
    del sys.modules["core"]


def test_a_folder_that_the_code_adds_to_the_path_comes_before_src(tmp_path, monkeypatch):
    monkeypatch.setattr(sys, "path", list(sys.path))
    script = "import sys; sys.path.insert(1, 'build'); from h import VALUE" + DRAW
    write(tmp_path, {"bench/s.py": script, "bench/h.py": "from lib import VALUE"})
    write(tmp_path, {"src/lib/__init__.py": SEVEN, "build/lib/__init__.py": "VALUE = 8"})
    assert drawn("bench/s.py:draw") == 8


def test_a_file_with_two_names_runs_once(tmp_path):
    files = {
        "__init__.py": "",
        "state.py": SEVEN,
        "raise_it.py": "from acme.rv import state\nstate.VALUE = 8",
    }
    files["d.py"] = "from . import raise_it\nfrom .state import VALUE" + DRAW
    write(tmp_path / "src/acme/rv", files)
    assert drawn("src/acme/rv/d.py:draw") == drawn("acme.rv.d:draw") == 8


def test_a_name_that_is_added_to_the_built_in_ones_is_seen(tmp_path, monkeypatch):
    monkeypatch.setattr("builtins._", None, raising=False)
    monkeypatch.delattr("builtins._")
    write(tmp_path, {"s.py": "import gettext; gettext.install('x'); VALUE = int(_('7'))" + DRAW})
    assert drawn("s.py:draw") == 7


def installed_from(folder):
    url = f'{{"url": "{folder.as_uri()}"}}'
    return {"lib-1.dist-info/direct_url.json": url, "lib-1.dist-info/RECORD": "lib/__init__.py,,"}


def test_the_build_of_this_very_checkout_supplies_its_compiled_modules(tmp_path, monkeypatch):
    source = {"lib/__init__.py": "from lib.fast import VALUE" + DRAW}
    built = {"lib/fast.py": SEVEN, "lib/other.so": ""}
    origin = installed_from(tmp_path)
    write(tmp_path / "src", source)
    monkeypatch.syspath_prepend(write(tmp_path / "site-packages", source | built | origin))
    assert drawn("lib:draw") == 7
    del sys.modules["lib"], sys.modules["lib.fast"]
    write(tmp_path / "src", {"lib/__init__.py": "VALUE = 8" + DRAW})
    assert drawn("lib:draw") == 8


@pytest.mark.parametrize(
    "project",
    [
        {"pyproject.toml": '[[tool.uv.index]]\nname = "torch"\n[project]\nname = "Lib"'},
        {"python/pyproject.toml": '[tool.poetry]\nname = "lib"'},
        {"setup.py": 'NAME = "lib"\nsetup(name=NAME)'},
        {"setup.cfg": "[metadata]\nname = lib\n"},
    ],
)
def test_a_copy_that_pip_made_gives_way_to_the_checkouts_own(tmp_path, monkeypatch, project):
    write(tmp_path, {"python/lib/__init__.py": "VALUE = 8" + DRAW, "tests/lib/__init__.py": ""})
    write(tmp_path, project)
    copy = {"lib/__init__.py": SEVEN + DRAW} | installed_from(tmp_path / "elsewhere")
    monkeypatch.syspath_prepend(write(tmp_path / "env/site-packages", copy))
    assert drawn("lib:draw") == 8


def test_a_plain_copy_of_several_packages_runs_its_own(tmp_path, monkeypatch):
    for folder, value in (("old", 7), ("new", 8)):
        files = {"core/src/lib/__init__.py": f"VALUE = {value}", "core/pyproject.toml": ""}
        files |= {"app/s.py": "from lib import VALUE" + DRAW, "app/pyproject.toml": ""}
        write(tmp_path / folder / "packages", files)
    write(tmp_path, {"old/.git": ""})
    monkeypatch.syspath_prepend(tmp_path / "old/packages/core/src")
    assert drawn("new/packages/app/s.py:draw") == 8


def test_a_package_whose_folder_has_another_name(tmp_path, monkeypatch):
    for folder, value in (("old", 7), ("new", 8)):
        files = {
            "src/__init__.py": "",
            "src/core.py": f"VALUE = {value}",
            "setup.py": "NAME = 'lib'",
        }
        write(tmp_path / folder, files | {"src/dists.py": "from lib.core import VALUE" + DRAW})
    spec = importlib.util.spec_from_file_location("lib", tmp_path / "old/src/__init__.py")
    hook = SimpleNamespace(find_spec=lambda name, *_: spec if name == "lib" else None)
    monkeypatch.setattr(sys, "meta_path", [*sys.meta_path, hook])
    monkeypatch.chdir("new")
    assert drawn("src/dists.py:draw") == drawn("lib.dists:draw") == 8
    write(tmp_path / "other", {"src/__init__.py": "", "setup.py": "setup(name='other')"})
    monkeypatch.chdir("../other")
    assert files_at("lib.dists") == set()


def test_the_host_imports_the_installed_package_during_a_call(tmp_path, host_imports):
    write(tmp_path, package("from lib.core import VALUE"))
    site = write(tmp_path / "site-packages", {"lib/__init__.py": "", "lib/core.py": "VALUE = 1"})
    host_imports(write(site, {"other.py": ""}), "other")
    with import_scope():
        assert drawn("src/lib/dists.py:draw") == 7
        assert host_imports(site, "lib.core").VALUE == 1


def test_a_module_that_was_dropped_is_run_again(tmp_path):
    source = "import sys, h; h.VALUE = 8; del sys.modules[h.__name__]; from h import VALUE"
    write(tmp_path, {"s.py": source + DRAW, "h.py": SEVEN})
    assert drawn("s.py:draw") == 7


def test_each_checkout_gets_its_own_package_data(tmp_path):
    source = LAZY.format("import pkgutil; VALUE = int(pkgutil.get_data('lib', 'n'))")
    for folder, value in (("old", "7"), ("new", "8")):
        write(tmp_path / folder, {"lib/__init__.py": "", "lib/n": value, "lib/d.py": source})
    assert drawn_within_one_call("old/lib/d.py:draw", "new/lib/d.py:draw") == [7, 8]


def test_a_dependency_is_not_replaced_by_a_fake_or_an_adapter(tmp_path, monkeypatch):
    files = {"tests/lib/__init__.py": "VALUE = 8", "app/lib/__init__.py": "from lib import VALUE"}
    files |= {"app/__init__.py": "", "app/s.py": "from .lib import VALUE" + DRAW}
    write(tmp_path, files | {"pyproject.toml": '[project]\nname = "app"'})
    copy = {"lib/__init__.py": SEVEN} | installed_from(tmp_path / "elsewhere")
    monkeypatch.syspath_prepend(write(tmp_path / "env/site-packages", copy))
    assert drawn("app/s.py:draw") == 7
    del sys.modules["lib"]
