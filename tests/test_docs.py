"""Runs the examples in docs/, each page from top to bottom in an empty folder.

A `python` or `sh` block is run. A shell command that should not exit 0 ends with `# exits N`. A
block whose first line is `# file: NAME` is written to that file. A `text` block is only shown.
"""

import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

from tests.workflows.repository import GIT_SETTINGS

ROOT = Path(__file__).parents[1]
PAGES = sorted((ROOT / "docs").glob("*.md"))
BLOCK = re.compile(r"^```(python|sh|toml)\n(.*?)^```", re.MULTILINE | re.DOTALL)


def script_for(page):
    """One Python program for the page, so that its blocks share their names."""
    steps = ["import pathlib, subprocess"]
    for language, text in BLOCK.findall(page.read_text()):
        if name := re.match(r"# file: (\S+)", text):
            steps.append(f"_path = pathlib.Path({name[1]!r})")
            steps.append(f"_path.parent.mkdir(exist_ok=True); _path.write_text({text!r})")
        elif language == "python":
            steps.append(text)
        elif language == "sh":
            for command in filter(str.strip, text.replace("\\\n", " ").splitlines()):
                status = int(found[1]) if (found := re.search(r"# exits (\d+)", command)) else 0
                steps.append(f"assert subprocess.call({command!r}, shell=True) == {status}")
    return "\n".join(steps)


@pytest.mark.parametrize(
    "page", [page for page in PAGES if BLOCK.search(page.read_text())], ids=lambda page: page.name
)
def test_the_examples_run(page, tmp_path):
    (tmp_path / "page_examples.py").write_text(script_for(page))
    path = os.pathsep.join([str(Path(sys.executable).parent), os.environ["PATH"]])
    ran = subprocess.run(
        [sys.executable, "page_examples.py"],
        cwd=tmp_path,
        env={**os.environ, **GIT_SETTINGS, "PATH": path},
        stdin=subprocess.DEVNULL,
        capture_output=True,
        check=False,
    )
    assert ran.returncode == 0, (ran.stdout[-1500:] + ran.stderr[-3000:]).decode(errors="replace")


def anchors_of(page):
    headings = re.findall(r"^#+ (.*)", BLOCK.sub("", page.read_text()), re.MULTILINE)
    return [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]


@pytest.mark.parametrize("page", [*sorted(ROOT.glob("*.md")), *PAGES], ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    for name, anchor in re.findall(
        r"\]\(([^)#:]*)(?:#([^)]*))?\)", BLOCK.sub("", page.read_text())
    ):
        target = page.parent / (name or page.name)
        assert target.exists()
        assert not anchor or anchor in anchors_of(target)


def test_the_readme_lists_every_page():
    readme = (ROOT / "README.md").read_text()
    assert [page.name for page in PAGES if f"docs/{page.name}" not in readme] == []
