"""How an installed package relates to the checkout whose code is to run."""

import filecmp
import json
from importlib.machinery import EXTENSION_SUFFIXES, ModuleSpec
from pathlib import Path

from rngharness.core.importing.places import INSTALLED, home_of_spec, marks_in, renamed


def own_version_of(installed: ModuleSpec, tops: list[Path]) -> Path | None:
    """The home, in the checkout with these `tops`, of a package that was installed from another."""
    home, name = home_of_spec(installed), installed.name
    if home is None or not tops:
        return None
    if home.name in INSTALLED:
        # A copy does not say where in its project it came from.
        found = [file for top in tops for file in top.glob(f"*/{name}/__init__.py")]
        return found[0].parents[1] if len(found) == 1 and _local_origin(home, name) else None
    # An editable install may lead anywhere in a checkout, as in a repository of several packages.
    theirs = Path(installed.origin or home / name).resolve()
    for their_top in filter(marks_in, () if INSTALLED & {*home.parts} else theirs.parents):
        within = theirs.relative_to(their_top)
        # A plain copy of such a repository has no mark at its top.
        is_unmarked = (
            len(home.parts) - len(their_top.parts) > 1 and not (tops[-1] / ".git").exists()
        )
        for ours in [*tops, *(tops[0].parents if is_unmarked else ())]:
            if (twin := ours / within).exists():
                entry = twin.parent if twin.name == "__init__.py" else twin
                if entry.is_dir() and entry.name != name:
                    renamed[entry.parent, name] = entry
                return entry.parent
    return None


def is_build_of(installed: ModuleSpec, package: Path, tops: list[Path]) -> bool:
    """Whether `pip install .` made it from this very package, adding compiled modules."""
    site = home_of_spec(installed)
    if site is None or site.name not in INSTALLED or not package.is_dir():
        return False
    origin = _local_origin(site, package.name) or ""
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


def _local_origin(site: Path, name: str) -> str | None:
    """The URL of the folder or wheel on this machine from which a package was installed."""
    for file in site.glob("*.dist-info/direct_url.json"):
        url, record = str(json.loads(file.read_text()).get("url")), file.with_name("RECORD")
        if (
            url.startswith("file:")
            and record.exists()
            and f"\n{name}/" in f"\n{record.read_text()}"
        ):
            return url
    return None
