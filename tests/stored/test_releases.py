"""Files that each release wrote. They must open for ever, so they are never regenerated.

Those of a5f528d are in `v1`.
"""

import json
from pathlib import Path

import pytest

import rngharness as rh
from rngharness.core.results import checksummed
from rngharness.core.results.sample import Sample
from rngharness.workflows.campaign.store import read_entry
from rngharness.workflows.history.records import read_record
from tests.workflows.campaign.test_planning import plan

FIRST, SECOND = FOLDERS = [Path(__file__).parent / name for name in ("v1", "413c5c4")]
each_release = pytest.mark.parametrize("folder", FOLDERS, ids=lambda path: path.name)


@pytest.mark.parametrize(
    "path",
    [path for folder in FOLDERS for path in sorted(folder.glob("*.json"))],
    ids=lambda path: f"{path.parent.name}/{path.stem}",
)
def test_a_result_opens_whole_and_renders(cli, tmp_path, path):
    assert holds(rh.load(path).to_dict(), json.loads(path.read_text()))
    assert cli("report", path, "--out", tmp_path / "again.html").status in (0, 1)
    assert (tmp_path / "again.html").stat().st_size
    assert cli("diff", path, path).status == 0


def holds(again, stored):
    """Whether nothing stored was lost or changed. A later release may add keys."""
    if isinstance(stored, dict):
        return all(key in again and holds(again[key], value) for key, value in stored.items())
    if isinstance(stored, list):
        return len(again) == len(stored) and all(map(holds, again, stored))
    return again == stored


@each_release
def test_the_campaign_still_means_the_same_jobs(folder):
    stored = rh.load(folder / "run.json").reports
    jobs = plan(folder / "campaign.toml")
    assert [(job.label, job.expected) for job in jobs] == [(r.job, r.expected) for r in stored]


@each_release
def test_the_resume_folder_opens(folder):
    entries = [read_entry(path) for path in (folder / "resume").iterdir()]
    stored = rh.load(folder / "run.json").reports
    assert sorted(entry.reason for entry in entries) == sorted(job.reason for job in stored)


def test_the_seeds_derived_for_a_setting_a_reference_and_a_sample_are_the_same():
    def seeded(job):
        settings = [(row["seed"], row["fingerprint"]) for row in job.details.get("rows", ())]
        sample = job.details.get("sample") and Sample.decoded(job.sample).draws.tolist()
        return job.job, job.subject["seed"], job.fingerprint, settings, sample

    stored, again = rh.load(SECOND / "run.json").reports, rh.run(SECOND / "campaign.toml").reports
    assert list(map(seeded, again)) == list(map(seeded, stored))
    for old, new in zip(stored, again, strict=True):
        statistics = [result.statistic for result in old.results]
        assert [result.statistic for result in new.results] == pytest.approx(statistics)


def test_the_records_of_a_history_open_whole():
    stored = {path: json.loads(path.read_text())["data"] for path in (SECOND / "records").iterdir()}
    commits = {path: data for path, data in stored.items() if "judged" in data}
    assert (len(commits), len(stored)) == (2, 3)
    for path, data in stored.items():
        assert checksummed.read(path, wrapped=True) == data
    for path, data in commits.items():
        record = read_record(path)
        assert holds(vars(record) | {"judged": record.judged.to_dict()}, data)
        assert [case.verdict for case in record.cases.values()] == ["pass"]
