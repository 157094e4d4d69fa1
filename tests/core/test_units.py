import pytest
from hypothesis import given
from hypothesis import strategies as st

from rngharness import HarnessError
from rngharness.core import units


@pytest.mark.parametrize(
    ("text", "size"),
    [("4GiB", 2**32), ("256M", 2**28), ("1.5 kB", 1500), ("1e6", 10**6), ("2**20", 2**20), (7, 7)],
)
def test_sizes(text, size):
    assert units.parse_bytes(text) == size


def test_counts_and_times():
    assert [units.parse_count(text) for text in ("2e7", "10**9", "1_000", 5.0)] == [
        2e7,
        1e9,
        1e3,
        5,
    ]
    assert [units.parse_seconds(text) for text in ("60s", "5m", "2h", 0.5)] == [60, 300, 7200, 0.5]


@pytest.mark.parametrize("text", ["", "0", "-1", "nan", "inf", "4 parsecs", "1e999"])
def test_what_is_no_amount_is_refused(text):
    with pytest.raises(HarnessError, match="is not a positive size"):
        units.parse_bytes(text)


@given(st.text("0123456789.e+-*^ kmgGiBs_", max_size=12))
def test_any_text_is_a_positive_amount_or_a_clear_error(text):
    for parse in (units.parse_bytes, units.parse_count, units.parse_seconds):
        try:
            amount = parse(text)
        except HarnessError:
            continue
        assert amount > 0


def test_the_power_of_two_at_most_an_amount():
    amounts = [0, 1, 2, 3, 4, 1023, 1024, 2**70 - 1]
    assert [*map(units.power_of_two_at_most, amounts)] == [0, 1, 2, 2, 4, 512, 1024, 2**69]
