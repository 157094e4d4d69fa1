"""Every documented form of sampler, through every command that takes samplers."""

import hashlib
import io
import shlex
import shutil
from contextlib import chdir, closing
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pytest
from scipy import stats

import rngharness as rh
from rngharness.core.user_objects import dereference
from rngharness.tasks.request import Request
from rngharness.testing import assert_distribution
from tests.workflows.repository import Repository

SEED, DRAWS, FIRST = 7, 2000, 20
NORMALS = np.random.default_rng(SEED).standard_normal(FIRST)
ORDERS = np.array([*map(np.random.default_rng(SEED).permutation, [52] * FIRST)])


class Form(NamedTuple):
    text: str
    # Its first draws, where they follow from NumPy's generator alone.
    first: Any = None
    dist: str = "norm"
    takes_generator: bool = True
    seeded: bool = True

    @property
    def start(self):
        return {"seed": SEED} | ({"generator": "pcg64"} if self.takes_generator else {})


def own(names, **facts):
    return [Form(f"forms.py:{name}", **facts) for name in names.split()]


FORMS = [
    *own("standard any_names optional_count swapped as_scipy by_keyword", first=NORMALS),
    *own("shifted(loc=0) bound decorated rvs sample", first=NORMALS),
    *own("single after_a_trial yielding yielding_arrays", first=NORMALS),
    *own("deal deal(n=52) shuffles", first=ORDERS, dist="permutation(n=52)"),
    *own("Inversion", first=stats.norm.ppf(np.random.default_rng(SEED).random(FIRST))),
    *own("legacy"),
    Form("numpy.random:normal"),
    Form("normal.polar"),
    *own("sized_seed single_seed of_python", takes_generator=False),
    Form("random:gauss(0, 1)", takes_generator=False),
    *own(
        "sized_unseeded single_unseeded yielding_unseeded iterator",
        takes_generator=False,
        seeded=False,
    ),
]
each_form = pytest.mark.parametrize("form", FORMS, ids=lambda form: form.text)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    """A repository with the forms and a campaign of them all, as the working folder."""
    repository = Repository(tmp_path_factory.mktemp("forms"))
    shutil.copy(Path(__file__).with_name("forms.py"), repository.path)
    entries = [
        {"subject": form.text, "dist": form.dist, "draws": DRAWS, **form.start} for form in FORMS
    ]
    tables = ("".join(f"{key} = {value!r}\n" for key, value in one.items()) for one in entries)
    repository.write("forms.toml", "".join(f"[[validate]]\n{table}" for table in tables))
    repository.git("add", ".")
    repository.commit()
    with chdir(repository.path):
        yield repository.path


@pytest.fixture(scope="module")
def campaign(folder):
    return rh.run("forms.toml")


@pytest.fixture(scope="module")
def history(folder):
    return rh.history("forms.toml", "HEAD")


def statistics(report):
    return [(one.test, one.label, one.statistic, one.p_value) for one in report.results]


def validated(form, subject=None):
    return rh.validate(subject or form.text, form.dist, draws=DRAWS, **form.start)


def generated(form, count):
    output = rh.generate(form.text, seed=SEED, generator="pcg64", count=count, format="npy")
    return np.load(io.BytesIO(b"".join(output)))


@each_form
def test_the_commands_agree_on_what_it_is_and_on_its_first_draws(form, campaign, history):
    report = validated(form)
    asserted = assert_distribution(form.text, form.dist, draws=DRAWS, **form.start)
    job = campaign.reports[FORMS.index(form)]
    (row,) = [row for row in history.rows if row["subject"] == job.case]
    (compared,) = rh.compare(form.text, dist=form.dist, draws=DRAWS, time=0.001, **form.start).rows
    assert {report.verdict, job.verdict, row["verdict"], compared["verdict"]} == {"pass"}
    assert report.fingerprint == asserted.fingerprint == job.fingerprint
    assert (report.fingerprint is not None) == (compared["digest"] is not None) == form.seeded
    assert row["ns_per_variate"] > 0

    request = Request.of("validate", form.text, dist=form.dist, **form.start)
    with closing(request.open()) as source:
        judged = source.read(FIRST).values
    written = generated(form, FIRST)
    made = rh.make_sampler(form.text, generator="pcg64", seed=SEED).sample(FIRST)
    assert judged.shape == written.shape == made.shape
    if form.first is not None:
        assert np.array_equal(judged, form.first)
    if form.takes_generator:
        assert np.array_equal(judged, written)
        assert np.array_equal(judged, made)
        counted = generated(form, compared["variates"])
        assert compared["digest"] == hashlib.sha256(counted.tobytes()).hexdigest()
        assert row["uniforms_per_variate"] == compared["uniforms_per_variate"]


def test_a_diff_of_the_campaign_with_its_result_finds_nothing(campaign):
    assert rh.diff(campaign, "forms.toml").rows == []


@each_form
def test_the_reproduce_line_gives_the_same_statistics(form, campaign, cli):
    for report in (validated(form), campaign.reports[FORMS.index(form)]):
        if form.seeded:
            program, *arguments = shlex.split(report.command)
            cli(*arguments, "--out", "again.json")
            assert program == "rngharness"
            assert statistics(rh.load("again.json")) == statistics(report)
        else:
            assert report.command == ""
            assert "no Reproduce line, because no seed fixed the draws" in report.notes[-1]


@pytest.mark.usefixtures("folder")
@pytest.mark.parametrize(
    "form",
    [
        one
        for one in FORMS
        if one.seeded and one.text.startswith("forms.py") and "(" not in one.text
    ],
    ids=lambda form: form.text,
)
def test_the_reproduce_line_of_the_object_itself_does_too(form):
    names = {"rngharness": rh, "sampler": dereference(form.text), "form": form}
    report = eval("rngharness.validate(sampler, form.dist, draws=2000, **form.start)", names)
    assert statistics(eval(report.command, names)) == statistics(report)
