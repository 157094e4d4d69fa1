import csv
import io
import json
from dataclasses import replace

import pandas as pd
import pytest

from tests.reports import samples
from tests.reports.samples import render


def rows(report):
    return list(csv.DictReader(io.StringIO(render("csv", report))))


def test_the_rows_are_the_results_of_the_json():
    report = samples.failing()
    for row, result in zip(rows(report), report.to_dict()["results"], strict=True):
        assert (row["subject"], row["verdict"]) == ("flawed", "fail")
        assert json.loads(row["parameters"]) == result["parameters"]
        for key in ("test", "suite", "label", "status"):
            assert row[key] == result[key]
        for key in ("statistic", "p_value", "adjusted_p", "n"):
            assert (float(row[key]) if row[key] else None) == result[key]


def test_pandas_reads_numbers_as_numbers():
    frame = pd.read_csv(io.StringIO(render("csv", samples.passing())))
    assert frame["statistic"].min() == -1.25
    assert frame["n"].dtype == "int64"


@pytest.mark.parametrize("formula", ["=1+1", "+1+1", "-1+1", "@SUM(A1)", " =1+1", "\t=1", "\r=1"])
def test_a_formula_is_text(formula):
    report = samples.saying_everywhere(formula)
    assert {rows(report)[0][key][0] for key in ("subject", "test", "label", "reason")} == {"'"}
    ((column, cell),) = rows(replace(report, details={"rows": [{formula: formula}]}))[0].items()
    assert column[0] == cell[0] == "'"


def test_a_comparison_gives_its_rows():
    assert [list(row.values()) for row in rows(samples.comparison())] == [
        ["fast", "2.5", "", "pass"],
        ["slow", "20.25", "0.75", "pass"],
    ]


def test_every_job_has_a_row_though_it_crashed():
    last_of = {row["job"]: row for row in rows(samples.mixed_campaign())}
    assert list(last_of) == ["good", "known bad", "broken", "mended", "crashed"]
    assert last_of["crashed"]["error"] == "It ran out of time."
    assert last_of["known bad"]["as_expected"] == "True"


def test_an_inspection_gives_its_spectral_test_with_exact_integers():
    spectral = [{"dimension": 2, "nu2": 2**64 + 1}, {"dimension": 3, "nu2": None}]
    report = replace(samples.passing(), results=[], details={"spectral": spectral})
    assert [row["nu2"] for row in rows(report)] == [str(2**64 + 1), ""]
