"""How an installed package relates to the checkout whose code is to run."""

import filecmp
import json
import re
from contextlib import suppress
from importlib.machinery import EXTENSION_SUFFIXES, ModuleSpec
from pathlib import Path

from rngharness.core.importing.places import INSTALLED, home_of_spec, is_package, marks_in, renamed

# As in setup(name="lib"), NAME = "lib", or a line of setup.cfg.
_NAME = re.compile(r"""\b(?:package_)?name\s*=\s*(?:["']([\w.-]+)["']|([\w.-]+)$)""", re.I | re.M)


def own_version_of(installed: ModuleSpec, tops: list[Path]) -> Path | None:
    """The home, in the checkout with these `tops`, of a package that was installed from another."""
    home, name = home_of_spec(installed), installed.name
    if home is None or not tops:
        return None
    if home.name in INSTALLED:
        return _source_of_copy(home / name, tops)
    # An editable install may lead anywhere in a checkout, as in a repository of several packages.
    theirs = Path(installed.origin or home / name).resolve()
    for their_top in filter(marks_in, () if INSTALLED & {*home.parts} else theirs.parents):
        within = theirs.relative_to(their_top)
        # A plain copy of such a repository has no mark at its top.
        is_unmarked = (
            len(home.parts) - len(their_top.parts) > 1 and not (tops[-1] / ".git").exists()
        )
        for ours in [*tops, *(tops[0].parents if is_unmarked else ())]:
            twin = ours / within
            entry = twin.parent if twin.name == "__init__.py" else twin
            is_renamed = entry.is_dir() and entry.name != name
            # Many projects have a src/__init__.py.
            is_other = is_renamed and _project_name(ours) != (_project_name(their_top) or "")
            if twin.exists() and not is_other:
                if is_renamed:
                    renamed[entry.parent, name] = entry
                return entry.parent
    return None


def _source_of_copy(copy: Path, tops: list[Path]) -> Path | None:
    """The home of the folder most like a copy, which does not say where it came from."""
    found = [file.parent for top in tops for file in top.glob(f"*/{copy.name}/__init__.py")]
    found = [folder for folder in found if not is_package(folder.parent)]
    metadata = _metadata_of(copy) if found else None
    names = map(_project_name, [*tops, *(folder.parent for folder in found)])
    if metadata is None or metadata.name.partition("-")[0].lower() not in names:
        return None
    files = [str(file.relative_to(copy)) for file in copy.rglob("*.py")]

    def likeness(folder: Path) -> tuple[int, int]:
        same, changed, _ = filecmp.cmpfiles(copy, folder, files, shallow=False)
        return len(same) + len(changed), (folder / "__init__.py").stat().st_size

    return max(found, key=likeness).parent


def _project_name(top: Path) -> str | None:
    """The name under which the project at `top` is installed, spelt as in site-packages."""
    import tomllib

    names = []
    with suppress(OSError, ValueError, AttributeError):
        settings = tomllib.loads((top / "pyproject.toml").read_text())
        tables = settings.get("project", {}), settings.get("tool", {}).get("poetry", {})
        names += [table["name"] for table in tables if "name" in table]
    for file in filter(Path.is_file, (top / "setup.cfg", top / "setup.py")):
        names += map("".join, _NAME.findall(file.read_text(errors="replace")))
    return re.sub(r"[-.]+", "_", names[0]).lower() if names else None


def is_build_of(installed: ModuleSpec, package: Path, tops: list[Path]) -> bool:
    """Whether `pip install .` made it from this very package, adding compiled modules."""
    site = home_of_spec(installed)
    if site is None or site.name not in INSTALLED or not package.is_dir():
        return False
    record = (_metadata_of(site / package.name) or site) / "direct_url.json"
    origin = json.loads(record.read_text()).get("url", "") if record.exists() else ""
    if origin.partition("/dist/")[0] not in [top.as_uri() for top in tops]:
        return False
    built = site / package.name
    compiled = [file for file in built.rglob("*") if file.name.endswith(tuple(EXTENSION_SUFFIXES))]
    if all((package / file.relative_to(built)).exists() for file in compiled):
        return False
    sources = [file for file in package.rglob("*.*") if file.suffix != ".pyc"]
    python = [str(file.relative_to(package)) for file in sources if file.suffix == ".py"]
    built_at = compiled[0].stat().st_mtime
    is_stale = any(file.stat().st_mtime > built_at for file in sources if file.suffix != ".py")
    return not is_stale and filecmp.cmpfiles(package, built, python, shallow=False)[0] == python


def _metadata_of(copy: Path) -> Path | None:
    """The .dist-info folder of the distribution that installed a package."""
    records = copy.parent.glob("*.dist-info/RECORD")
    owning = (one for one in records if f"\n{copy.name}/" in f"\n{one.read_text(errors='replace')}")
    return next((record.parent for record in owning), None)
