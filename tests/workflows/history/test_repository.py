"""Ranges, copies of commits and builds."""

import pytest

import rngharness as rh
from rngharness.workflows.history import repository as source
from tests.workflows.repository import Repository


@pytest.fixture
def project(tmp_path):
    made = Repository(tmp_path / "project")
    made.hashes = [made.commit({"file": str(number)}) for number in range(3)]
    made.campaign = made.write("campaign.toml", 'certify = [{subject = "pcg64"}]')
    return made


def line_of(folder, span):
    return source.Repository.around(folder).line(span)


@pytest.mark.parametrize(
    ("span", "words"),
    [
        ("main..main", "there is no commit in main..main"),
        ("main..main~2", "a range is OLD..NEW"),
        ("main~20..main", "The range main is its whole history, of 3 commits"),
        ("nowhere", "git cannot list nowhere"),
        ("file", "git cannot list file"),
        ("--all", "as git spells it"),
        ("", "as git spells it"),
        ("a\0b", "cannot run git"),
        (None, "as git spells it"),
    ],
)
def test_a_bad_range_is_explained(project, span, words):
    with pytest.raises(rh.HarnessError, match=words):
        rh.history(project.campaign, span)


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ('level = "quick"', "names no subject"),
        ('build = ["make"]', "line 1: build: .* a command in quotes"),
        ('[[certify]]\nsubject = "exec:{top}/gen"', "line 2: give a relative path"),
    ],
)
def test_a_campaign_that_cannot_have_a_history_is_refused(project, text, words):
    project.campaign.write_text(text.format(top=project.path))
    with pytest.raises(rh.HarnessError, match=words):
        rh.history(project.campaign, "HEAD")


def test_a_campaign_outside_a_repository_is_refused(project, tmp_path):
    with pytest.raises(rh.HarnessError, match="needs the campaign in a git repository"):
        rh.history(project.campaign.rename(tmp_path / "campaign.toml"), "HEAD")


def test_a_merge_stands_for_its_branch(project):
    project.git("switch", "--create", "side", "main~1")
    side = project.commit({"other": ""})
    with pytest.raises(rh.HarnessError, match="more than one branch"):
        line_of(project.path, "main...side")
    project.git("switch", "main")
    project.git("merge", "--no-edit", "side")
    line = line_of(project.path, "main~2..main")
    assert [one.hash for one in line.commits] == [
        *project.hashes[1:],
        project.git("rev-parse", "HEAD"),
    ]
    assert "brought in, 1 in all" in line.notes[0]
    inside = line_of(project.path, "main^..main^2")
    assert [one.hash for one in inside.commits] == [project.hashes[1], side]


def test_a_shallow_clone_says_what_it_lacks(project, tmp_path):
    project.git("clone", "--depth=2", project.path.as_uri(), tmp_path / "shallow")
    line = line_of(tmp_path / "shallow", "HEAD")
    assert (len(line.commits), line.has_base) == (2, False)
    assert "this clone is shallow" in line.notes[0]
    with pytest.raises(rh.HarnessError, match="fetch-depth: 0"):
        line_of(tmp_path / "shallow", "HEAD~2..HEAD")


def test_a_copy_is_whole_from_a_sparse_work_tree_in_a_hook(project, tmp_path, monkeypatch):
    library = Repository(tmp_path / "library")
    library.commit({"part.c": "old"})
    project.git("-c", "protocol.file.allow=always", "submodule", "add", library.path, "the lib")
    project.commit({"deep/er.py": "here", ".gitattributes": "deep export-ignore"})
    project.git("sparse-checkout", "set", "--skip-checks", "the lib")
    project.write("the lib/part.c", "edited")
    index = (project.path / ".git/index").read_bytes()
    monkeypatch.setenv("GIT_DIR", "elsewhere")
    repository = source.Repository.around(project.path)
    repository.copy(repository.line("HEAD").commits[-1], tmp_path / "a copy")
    assert (tmp_path / "a copy/deep/er.py").read_text() == "here"
    assert (tmp_path / "a copy/the lib/part.c").read_text() == "old"
    assert repository.changed_files() == [project.path / "the lib"]
    assert (project.path / ".git/index").read_bytes() == index


@pytest.mark.parametrize(
    ("command", "words"),
    [
        ("echo no compiler >&2 && exit 3", "the build failed with exit status 3: no compiler"),
        ("sleep 60", "the build timed out after 0.2 s"),
    ],
)
def test_a_build_that_fails_is_quoted(project, command, words):
    project.campaign.write_text(f'build = "{command}"\n{project.campaign.read_text()}')
    with pytest.raises(rh.HarnessError, match=words):
        rh.run(project.campaign, timeout=0.2 if "sleep" in command else None)
    report = rh.history(project.campaign, "HEAD^!", timeout=0.2 if "sleep" in command else None)
    assert words in report.error
    assert [row[1:3] for row in report.tables[0].rows] == [["error", "not built"]] * 2
