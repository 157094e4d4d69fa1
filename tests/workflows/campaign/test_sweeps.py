import pytest

import rngharness as rh


def entry(subject, *lines):
    return "\n".join(["[[validate]]", f'subject = "{subject}"', "draws = 2000", *lines])


def test_a_sweep_is_one_job_that_takes_its_other_parameters_from_the_grid_or_the_example(project):
    (project.folder / "own.py").write_text(
        "def f(rng, size, mu, s): return rng.normal(min(mu, 2), s, size)\n"
    )
    own = ['dist = "norm({mu}, {s})"', "grid = { s = [0.5] }", 'sweep = { mu = "1:3" }']
    path = project.campaign(
        entry("poisson.ptrs", "sweep = { lam = [10, 99.5] }"),
        entry("own.py:f", *own, 'precision = "float32"', 'expect = "fail"'),
    )
    report = rh.run(path)
    assert report.verdict == "pass"
    sound, flawed = report.reports
    assert [row["setting"] for row in sound.rows] == ["lam=10", "lam=99.5"]
    assert (flawed.findings[0].passing, flawed.findings[0].failing) == ({"mu": 2}, {"mu": 3})
    assert "--precision float32" in flawed.command
    assert rh.diff(report, report).rows == []


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ('sweep = { mu = "10:99" }', "no parameter mu"),
        ('sweep = { lam = "99:10" }', "must rise"),
        ('precision = "fine"', "precision"),
    ],
)
def test_a_bad_sweep_or_precision_is_refused_with_its_line(project, line, message):
    with pytest.raises(rh.HarnessError, match=f"4.*{message}"):
        rh.run(project.campaign(entry("poisson.ptrs", line)))
