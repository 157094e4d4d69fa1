import cProfile
import importlib
import os
import pkgutil
import shutil
import subprocess
import sys
import textwrap
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path
from types import ModuleType

import numba
import numpy as np
import pytest
from numba import cloudpickle
from numba.core.registry import CPUDispatcher, cpu_target

import rngharness
from rngharness.core import compile_workers
from rngharness.core.importing.names import with_real_names
from rngharness.core.jit import callback, inlined, kernel, store
from rngharness.core.jit.fingerprint import NoFingerprintError, fingerprint

posix = pytest.mark.skipif(os.name != "posix", reason="needs POSIX permissions and limits")


@pytest.fixture
def folder(tmp_path, monkeypatch):
    """An empty cache, for this process and those that it starts."""
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "cache"))
    numba.config.reload_config()
    yield tmp_path / "cache" / "rngharness"
    monkeypatch.undo()
    numba.config.reload_config()


@pytest.fixture
def define(monkeypatch):
    """Run source text as a new version of one module."""

    def run(source):
        module = ModuleType("some_kernels")
        monkeypatch.setitem(sys.modules, module.__name__, module)
        exec(PREAMBLE + textwrap.dedent(source), vars(module))
        return module

    return run


PREAMBLE = """
import collections, math, numba, numpy as np
from numba.extending import intrinsic, overload
from rngharness.core.jit import inlined, kernel
"""


def doubler():
    """A kernel as a new process would have it: not yet compiled."""
    return kernel(lambda x: 2 * x)


def was_loaded(compiled):
    return bool(compiled.stats.cache_hits) and not compiled.stats.cache_misses


def start(program, *arguments, **variables):
    command = [sys.executable, "-c", textwrap.dedent(program), *map(str, arguments)]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE}
    return subprocess.Popen(command, env=os.environ | variables, text=True, **pipes)


def output_of(process):
    out, err = process.communicate(timeout=300)
    assert (process.returncode, err) == (0, "")
    return out


# What the key covers

DEPENDENCIES = {
    "a literal": "f = kernel(lambda: {})",
    "a global": "N = {}\nf = kernel(lambda: N)",
    "a float": "N = {}.0\nf = kernel(lambda: N)",
    "a NumPy scalar": "N = np.uint64({})\nf = kernel(lambda: N)",
    "an array": "A = np.zeros(5000)\nA[2500] = {}\nf = kernel(lambda: A[2500])",
    "a tuple": "T = (0, (1, {}))\nf = kernel(lambda: T[1][1])",
    "a field's name": """
        T = collections.namedtuple("T", ["a", "b"] if {} == 3 else ["b", "a"])(3, 4)
        f = kernel(lambda: T.a)""",
    "a library's function": """
        g = math.floor if {} == 3 else math.ceil
        f = kernel(lambda: g(3.5))""",
    "a default": "g = inlined(lambda n={}: n)\nf = kernel(lambda: g())",
    "a closure": "f = (lambda n: kernel(lambda: n))({})",
    "a helper in a closure": "f = (lambda g: kernel(lambda: g()))(inlined(lambda: {}))",
    "a helper's helper": """
        N = {}
        h = inlined(lambda: N)
        g = inlined(lambda: h())
        f = kernel(lambda: g())""",
    "another kernel": "g = kernel(lambda: {})\nf = kernel(lambda: g())",
    "an inner function": "N = {}\nf = kernel(lambda: (lambda: N)())",
    "a recursive kernel": """
        @kernel
        def g(n):
            if n == 0:
                return {}
            return g(n - 1)
        f = kernel(lambda: g(2))""",
    "an intrinsic": """
        N = {}
        def emit(context, builder, signature, arguments):
            return context.get_constant(numba.int64, N)
        g = intrinsic(lambda context: (numba.int64(), emit))
        f = kernel(lambda: g())""",
}
BEYOND_DESCRIPTION = {
    "a module's attribute": "m = type(np)('m')\nm.N = {}\nf = kernel(lambda: m.N)",
    "a function of plain Numba": "g = numba.njit(lambda: {})\nf = kernel(lambda: g())",
    "an overload": "def g(): ...\noverload(g)(lambda: lambda: {})\nf = kernel(lambda: g())",
}


@pytest.mark.parametrize("source", DEPENDENCIES.values(), ids=DEPENDENCIES)
def test_a_change_to_what_a_kernel_reads_is_seen_and_both_versions_are_kept(folder, define, source):
    for value, is_cached in [(3, False), (4, False), (3, True)]:
        compiled = define(source.format(value)).f
        assert (compiled(), was_loaded(compiled)) == (value, is_cached)


@pytest.mark.parametrize("source", BEYOND_DESCRIPTION.values(), ids=BEYOND_DESCRIPTION)
def test_a_kernel_that_reads_something_beyond_description_is_not_cached(folder, define, source):
    assert [define(source.format(value)).f() for value in (3, 4)] == [3, 4]
    assert not folder.exists()


def test_a_kernel_passed_as_an_argument_is_never_mistaken_for_another(folder, define):
    for value in (3, 4):
        module = define(f"g = kernel(lambda: {value})\nf = kernel(lambda g: g())")
        assert module.f(module.g) == value


def test_a_helper_compiled_before_its_constant_changed_does_not_spoil_the_cache(folder, define):
    source = "N = {}\ng = inlined(lambda: N)\nfirst = kernel(lambda: g())\nf = kernel(lambda: +g())"
    module = define(source.format(3))
    module.first()
    module.N = 4
    assert module.f() == 3
    assert define(source.format(4)).f() == 4


def test_moving_a_kernel_or_changing_its_neighbours_compiles_nothing(folder, define):
    define("M = 1\nf = kernel(lambda: 3)").f()
    moved = define("M = 2\ng = kernel(lambda: M)\n\n\nf = kernel(lambda: 3)").f
    assert (moved(), was_loaded(moved)) == (3, True)


def test_each_type_of_argument_has_its_own_entry(folder):
    values = np.arange(6)
    for argument in (values, values[::2], values.astype(np.uint8), (2.5, 3.5), (2, 3)):
        compiled = kernel(lambda x: x[1])
        assert (compiled(argument), was_loaded(compiled)) == (argument[1], False)


@pytest.mark.parametrize("setting", ["BOUNDSCHECK", "LOOP_VECTORIZE", "USING_SVML"])
def test_numbas_settings_are_in_the_key(monkeypatch, setting):
    cache, context = doubler()._cache, cpu_target.target_context
    before = cache.key((numba.int64,), context)
    monkeypatch.setattr(numba.config, setting, not getattr(numba.config, setting))
    assert cache.key((numba.int64,), context) != before


def test_every_built_in_kernel_can_be_cached():
    for found in pkgutil.walk_packages(rngharness.__path__, "rngharness."):
        if not found.name.endswith("__main__"):
            importlib.import_module(found.name)
    ours = [name for name in sys.modules if with_real_names(name).startswith("rngharness.")]
    modules = [sys.modules[name] for name in ours]
    values = [each for module in modules for each in vars(module).values()]
    caches = {each._cache for each in values if isinstance(each, CPUDispatcher)}
    assert len(caches) > 100
    for cache in caches:
        try:
            fingerprint(type(cache)(cache.function, cache.options))
        except NoFingerprintError as error:
            pytest.fail(f"{cache.function.__qualname__} would compile in every run: {error}")


# Helpers


def test_a_helper_is_compiled_once_for_constants_and_variables(folder, define):
    module = define("g = inlined(lambda n: n + 1)\nf = kernel(lambda n: g(1) * g(2) * g(n))")
    assert (module.f(3), module.g.signatures) == (24, [(numba.int64,)])


def test_python_can_call_a_helper_before_or_after_a_kernel_does(folder):
    helper = inlined(lambda x: x + 1)
    assert [helper(1), kernel(lambda x: helper(x))(2), helper(3.5)] == [2, 3, 4.5]


def test_an_error_in_a_helper_reaches_python_from_fresh_and_cached_code(folder, define):
    source = """
        @inlined
        def g(n):
            if n:
                raise ValueError("odd", n)
        f = kernel(lambda n: g(n))"""
    for is_cached in (False, True):
        compiled = define(source).f
        with pytest.raises(ValueError, match="'odd', 7"):
            compiled(7)
        assert was_loaded(compiled) == is_cached


def test_a_plugin_sent_to_another_process_can_take_kernels_with_it(folder, tmp_path):
    helper = inlined(lambda x: x + 1)
    (tmp_path / "sent").write_bytes(cloudpickle.dumps((helper, kernel(lambda x: 2 * helper(x)))))
    program = "import pickle, sys; print(*[f(1) for f in pickle.load(open(sys.argv[1], 'rb'))])"
    assert output_of(start(program, tmp_path / "sent")) == "2 4\n"


# Workers

STIRLING = ("rngharness.generators.samplers.arithmetic", "log_stirling_ratio", (numba.float64,))


@pytest.fixture
def pool(monkeypatch):
    made = compile_workers.Pool()
    monkeypatch.setattr(compile_workers, "pool", made)
    yield made
    made.close()


def our_compiler_busy(pool):
    return pool.turn(*STIRLING, is_missing=lambda: True)


def compile_stirling(monkeypatch):
    module = importlib.import_module(STIRLING[0])
    compiled = kernel(module.log_stirling_ratio.py_func)
    monkeypatch.setattr(module, STIRLING[1], compiled)
    assert compiled(1.0) == -1.0
    return compiled


def test_a_worker_compiles_for_a_thread_that_would_wait(folder, pool, monkeypatch):
    pool.allow(cores=2)
    with our_compiler_busy(pool):
        assert was_loaded(compile_stirling(monkeypatch))
    (worker,) = pool._started
    worker.stdin.close()  # as when we are killed
    assert worker.wait(300) == 0


def test_a_thread_does_without_a_worker_that_was_killed(folder, pool, monkeypatch):
    pool.allow(cores=2)
    with our_compiler_busy(pool):
        compile_stirling(monkeypatch)
        shutil.rmtree(folder)
        pool._started[0].kill()
        assert not was_loaded(compile_stirling(monkeypatch))


def test_workers_are_stopped_if_the_cache_cannot_be_written(folder, pool, monkeypatch):
    folder.parent.write_text("a file")
    pool.allow(cores=2)
    with our_compiler_busy(pool):
        assert not was_loaded(compile_stirling(monkeypatch))
    assert not pool._started


def test_a_thread_takes_its_turn_here_if_no_worker_can_start(folder, pool, monkeypatch):
    asked = threading.Event()

    def refuse(*arguments, **keywords):
        asked.set()
        raise OSError(11, "Resource temporarily unavailable")

    monkeypatch.setattr(subprocess, "Popen", refuse)
    pool.allow(cores=2)
    with ThreadPoolExecutor(1) as threads:
        with our_compiler_busy(pool):
            waiting = threads.submit(compile_stirling, monkeypatch)
            assert asked.wait(300)
        assert not was_loaded(waiting.result(300))


@pytest.mark.parametrize("cores", [None, 1])
def test_no_worker_starts_in_a_host_program_or_on_one_core(folder, pool, monkeypatch, cores):
    if cores:
        pool.allow(cores)
    with our_compiler_busy(pool):
        assert not was_loaded(compile_stirling(monkeypatch))
    assert not pool._started


# Installs and processes

WEIBULL = """
    import sys
    from numba.core import event
    from rngharness.cli.main import execute
    with event.install_recorder("numba:compile") as compiled:
        execute(["generate", "weibull.inversion(c=1.5)", "--seed", "1", "--count", "3"])
    print(len(compiled.buffer), sys.modules["rngharness"].__file__)
"""


def install(place):
    ignored = shutil.ignore_patterns("__pycache__")
    shutil.copytree(Path(rngharness.__file__).parent, place / "rngharness", ignore=ignored)
    return place


def weibull_from(place):
    *values, compiled, file = output_of(start(WEIBULL, PYTHONPATH=str(place))).split(maxsplit=4)
    assert Path(file.strip()).is_relative_to(place)
    return [float(value) for value in values], int(compiled)


def test_a_second_install_compiles_nothing_until_an_inlined_helper_changes(folder, tmp_path):
    values, compiled = weibull_from(install(tmp_path / "first"))
    assert compiled > 0
    second = install(tmp_path / "second")
    assert weibull_from(second) == (values, 0)

    with (second / "rngharness/generators/samplers/arithmetic.py").open("a") as file:
        file.write("_right = scaled_exp\nscaled_exp = inlined(lambda a, b: 2 * _right(a, b))\n")
    assert weibull_from(second)[0] == [2 * value for value in values]


FACTORY = """
    import sys
    from rngharness.core.jit import kernel
    def make(n):
        return kernel(lambda: n)
    def add(g, h):
        return kernel(lambda: 10 * g() + h())
    made = [make(int(n)) for n in sys.argv[1:]]
    print(*[each() for each in made], add(made[0], made[-1])())
"""


def test_products_of_a_factory_that_different_processes_cached_stay_apart(folder):
    assert [output_of(start(FACTORY, n)) for n in (1, 2)] == ["1 11\n", "2 22\n"]
    assert output_of(start(FACTORY, 1, 2)) == "1 2 12\n"


def test_two_cold_processes_at_once_leave_a_cache_that_a_third_can_use(folder):
    first, second = [output_of(each).split() for each in [start(WEIBULL), start(WEIBULL)]]
    third = output_of(start(WEIBULL)).split()
    assert first[:3] == second[:3] == third[:3]
    assert third[3] == "0"
    assert {path.suffix for path in folder.iterdir()} == {".kernel"}


def test_threads_can_compile_and_load_at_once(folder):
    def run(n):
        return kernel(lambda x: x + n)(10)

    with ThreadPoolExecutor(8) as pool:
        assert list(pool.map(run, [0, 1, 2] * 8)) == [10, 11, 12] * 8
    assert len(list(folder.iterdir())) == 3


def test_without_the_compiler_the_message_says_what_to_do():
    program = """
        from rngharness.cli.main import execute
        lines = ["list", "certify randu", "validate exponential.inversion", "compare exponential"]
        print(*[execute(line.split()) for line in lines])
    """
    out, err = start(program, NUMBA_DISABLE_JIT="1").communicate(timeout=300)
    assert out.splitlines()[-1] == "0 2 2 2"
    assert [line[:31] for line in err.splitlines()] == ["Error: NUMBA_DISABLE_JIT is set"] * 3


# A cache in trouble


def flip_a_bit(content):
    middle = len(content) // 2
    return content[:middle] + bytes([content[middle] ^ 1]) + content[middle + 1 :]


DAMAGE = {
    "empty": lambda content: b"",
    "only a checksum": lambda content: content[:32],
    "truncated": lambda content: content[:-1],
    "zeroed": lambda content: bytes(len(content)),
    "one bit": flip_a_bit,
    "longer": lambda content: content + b"\0",
}


@pytest.mark.parametrize("damage", DAMAGE.values(), ids=DAMAGE)
def test_a_damaged_entry_is_compiled_again_and_replaced(folder, damage):
    doubler()(1)
    (entry,) = folder.iterdir()
    entry.write_bytes(damage(entry.read_bytes()))
    for is_cached in (False, True):
        compiled = doubler()
        assert (compiled(21), was_loaded(compiled)) == (42, is_cached)


def test_an_entry_under_the_wrong_name_is_not_used(folder):
    doubler()(1)
    (entry,) = folder.iterdir()
    kernel(lambda x: 3 * x)(1)
    (other,) = set(folder.iterdir()) - {entry}
    other.replace(entry)
    assert doubler()(21) == 42


def test_a_whole_entry_that_cannot_be_loaded_is_compiled_again(folder):
    doubler()(1)
    (entry,) = folder.iterdir()
    store.write(entry.stem, b"not a pickle")
    assert doubler()(21) == 42


@pytest.mark.parametrize("kind", ["mkdir", pytest.param("mkfifo", marks=posix)])
def test_something_else_in_the_place_of_an_entry_is_passed_over(folder, kind):
    doubler()(1)
    (entry,) = folder.iterdir()
    entry.unlink()
    getattr(os, kind)(entry)
    assert doubler()(21) == 42
    assert list(folder.iterdir()) == [entry]


def test_a_cache_that_is_deleted_during_a_run_is_made_again(folder):
    compiled = doubler()
    compiled(1)
    shutil.rmtree(folder.parent)
    assert compiled(1.5) == 3.0
    assert len(list(folder.iterdir())) == 1


def test_kernels_and_callbacks_work_where_no_folder_can_be_made(folder):
    folder.parent.write_text("a file")
    assert doubler()(21) == 42
    assert callback(lambda x: x + 1, numba.int64(numba.int64)).ctypes(41) == 42


def test_a_callback_is_cached(folder):
    made = [callback(lambda x: x + 1, numba.int64(numba.int64)) for _ in range(2)]
    assert [(each.ctypes(41), each.cache_hits) for each in made] == [(42, 0), (42, 1)]


def test_a_read_only_cache_is_still_read(folder, monkeypatch):
    def refuse(*arguments, **keywords):
        raise OSError(30, "Read-only file system")

    doubler()(1)
    for change in ("mkdir", "open", "replace", "unlink", "utime"):  # root ignores permissions
        monkeypatch.setattr(os, change, refuse)
    compiled = doubler()
    assert (compiled(21), was_loaded(compiled)) == (42, True)
    assert compiled(1.5) == 3.0
    assert len(list(folder.iterdir())) == 1


@posix
def test_a_full_disk_leaves_nothing_behind(folder):
    import resource

    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (100, limits[1]))
    try:
        result = doubler()(21)
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert (result, list(folder.iterdir())) == (42, [])


@posix
@pytest.mark.parametrize("mode", [0o775, 0o757, 0o1777])
@pytest.mark.parametrize("name", ["", f"{'a' * 64}.kernel"], ids=["folder", "entry"])
def test_nothing_is_loaded_that_another_user_could_have_written(folder, name, mode):
    store.write("a" * 64, b"code")
    assert store.read("a" * 64) == b"code"
    (folder / name).chmod(mode)
    assert store.read("a" * 64) is None


@posix
def test_a_folder_of_another_user_is_neither_read_nor_written(folder, monkeypatch):
    store.write("a" * 64, b"code")
    if os.geteuid() == 0:
        os.chown(folder, 12345, -1)
    else:
        monkeypatch.setattr(os, "geteuid", lambda: folder.stat().st_uid + 1)
    store.write("b" * 64, b"code")
    assert (store.read("a" * 64), len(list(folder.iterdir()))) == (None, 1)


@posix
def test_a_generous_umask_does_not_turn_the_cache_off(folder):
    before = os.umask(0)
    try:
        store.write("a" * 64, b"code")
    finally:
        os.umask(before)
    assert store.read("a" * 64) == b"code"


def test_the_least_recently_used_entries_make_room(folder, monkeypatch):
    monkeypatch.setattr(store, "MOST_BYTES", 3500)
    for age, letter in enumerate("abc"):
        store.write(letter * 64, bytes(1000))
        os.utime(folder / f"{letter * 64}.kernel", (1000 + age, 1000 + age))
    for name in (f"{'e' * 64}.0123.tmp", "notes.txt"):  # one left by a killed run, one not ours
        (folder / name).write_bytes(bytes(1000))
        os.utime(folder / name, (0, 0))
    store.read("a" * 64)
    store.write("d" * 64, bytes(1000))
    assert sorted(path.name[0] for path in folder.iterdir()) == ["a", "c", "d", "n"]


@pytest.mark.parametrize(
    ("platform", "variables", "expected"),
    [
        ("linux", {}, "home/.cache"),
        ("linux", {"XDG_CACHE_HOME": "relative"}, "home/.cache"),
        ("linux", {"XDG_CACHE_HOME": "{}/xdg"}, "xdg"),
        ("darwin", {}, "home/Library/Caches"),
        ("win32", {"LOCALAPPDATA": "{}/local"}, "local"),
    ],
)
def test_the_cache_is_in_the_usual_place(tmp_path, monkeypatch, platform, variables, expected):
    monkeypatch.setattr(numba.config, "CACHE_DIR", "")
    monkeypatch.setattr(Path, "home", lambda: tmp_path / "home")
    monkeypatch.setattr(os, "environ", {k: v.format(tmp_path) for k, v in variables.items()})
    monkeypatch.setattr(sys, "platform", platform)
    assert store.folder() == tmp_path / expected / "rngharness"


def test_a_kernel_that_runs_under_a_profiler_can_still_be_cached(folder):
    compiled = doubler()
    before = fingerprint(compiled._cache)
    with cProfile.Profile():
        assert (compiled(1), compiled(1), compiled(1.5)) == (2, 2, 3.0)
    assert fingerprint(compiled._cache) == before
