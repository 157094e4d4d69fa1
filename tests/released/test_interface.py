"""A program written against any release keeps working: names may be added, never taken away."""

import json
from pathlib import Path

import pytest

from tests.released import interface

RELEASES = sorted(Path(__file__).parent.glob("*.json"))


@pytest.fixture(params=RELEASES, ids=lambda path: path.stem)
def released(request):
    return json.loads(request.param.read_text())


def takes_every_old_call(old, new):
    """Whether positions, names and defaults are as they were, and what was added is optional."""
    by_position = [p for p in old if "POSITIONAL" in p[1]]
    added = [p for p in new if p not in old]
    return (
        new[: len(by_position)] == by_position
        and all(p in new for p in old)
        and all(len(p) == 3 or p[1].startswith("VAR_") for p in added)
    )


def test_each_release_is_recorded():
    assert {"a5f528d", "413c5c4"} <= {path.stem for path in RELEASES}


def test_every_function_class_and_method_takes_its_old_calls(released):
    now = interface.signatures()
    assert released["signatures"].keys() - now.keys() == set()
    signatures = released["signatures"].items()
    assert [name for name, old in signatures if not takes_every_old_call(old, now[name])] == []


@pytest.mark.parametrize("part", ["attributes", "registered"])
def test_no_attribute_or_registered_name_or_parameter_is_gone(released, part):
    now = interface.PARTS[part]()
    assert released[part].keys() - now.keys() == set()
    gone = [(name, key) for name, old in released[part].items() for key in {*old} - {*now[name]}]
    assert gone == []


def test_every_flag_is_as_it_was(released):
    now = interface.flags()
    assert {flag: now.get(flag) for flag in released["flags"]} == released["flags"]


@pytest.mark.parametrize(
    ("new", "kept"),
    [
        (lambda a, b=1, *, c=2: None, True),
        (lambda a, b=1, d=3, *, e=4, c=2: None, True),
        (lambda a, d=3, b=1, *, c=2: None, False),
        (lambda a, *, b=1, c=2: None, False),
        (lambda a, b=1, *, c=3: None, False),
        (lambda a, b=1, *, see=2: None, False),
        (lambda a, b=1, *, c=2, d: None, False),
    ],
)
def test_a_break_is_noticed(new, kept):
    old = interface.parameters(lambda a, b=1, *, c=2: None)
    assert takes_every_old_call(old, interface.parameters(new)) == kept
