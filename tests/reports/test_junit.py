from xml.etree import ElementTree

import pytest

from tests.reports import samples
from tests.reports.samples import campaign, job, render


def parsed(report):
    return ElementTree.fromstring(render("junit", report).encode())


def endings(report):
    return {case.get("name"): case[0].tag for case in parsed(report).iter("testcase")}


def test_each_test_is_a_case():
    assert endings(samples.failing()) == {
        "verdict": "failure",
        "frequency": "system-out",
        "ks": "system-out",
        "gap": "skipped",
        "lattice": "failure",
        "stuck": "failure",
    }
    failure = parsed(samples.failing()).find(".//testcase[@name='stuck']/failure")
    assert failure.get("message") == samples.STUCK
    assert "lowest bit, p-value 3.2e-19" in failure.text


def test_inconclusive_is_neither_green_nor_a_failure():
    assert endings(samples.doubtful()) == {"verdict": "error", "runs": "skipped"}


def test_a_job_fails_when_it_is_not_as_expected():
    assert endings(samples.mixed_campaign()) == {
        "verdict": "failure",
        "good": "system-out",
        "known bad": "system-out",
        "broken": "failure",
        "mended": "failure",
        "crashed": "error",
    }


@pytest.mark.parametrize(
    "report",
    [
        samples.passing(),
        samples.failing(),
        samples.doubtful(),
        samples.comparison(),
        samples.mixed_campaign(),
        campaign(job(samples.failing(), "known bad", "fail")),
    ],
)
def test_the_totals_are_right_and_red_exactly_without_a_pass(report):
    root = parsed(report)
    suite = root.find("testsuite")
    counted = {"tests": "testcase", "failures": "failure", "errors": "error", "skipped": "skipped"}
    for attribute, tag in counted.items():
        assert int(suite.get(attribute)) == len(list(suite.iter(tag)))
    red = int(root.get("failures")) + int(root.get("errors"))
    assert (red == 0) == (report.verdict == "pass")


def test_users_text_stays_text():
    root = parsed(samples.saying_everywhere(']]><a b="c">&amp;\x00\udcff'))
    assert root.find(".//failure").get("message") == r']]><a b="c">&amp;\x00\udcff'
    assert root.find(".//a") is None
