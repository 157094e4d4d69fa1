import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from rngharness import HarnessError, Stream
from rngharness.inputs.uniform.ranges import parse_range
from tests.inputs.uniform.helpers import draw, printed


def integers(low, high, count=5000, seed=1):
    dtype = np.int64 if low < 0 else np.uint64
    return np.random.default_rng(seed).integers(low, high, count, dtype, endpoint=True)


@pytest.mark.parametrize(
    ("low", "high"),
    [
        (0, 1),
        (1, 6),
        (0, 36),
        (0, 99),
        (10, 20),
        (-5, 5),
        (0, 256),
        (100_000, 999_999),
        (0, 2**31 - 1),
        (0, 3 * 10**9 - 1),
        (-(2**31), 2**31 - 1),
        (0, 2**64 - 1),
        (-(2**63), 2**63 - 1),
    ],
)
def test_integers_are_judged_for_what_they_are(low, high):
    values = integers(low, high)
    drawn = draw(values)
    assert drawn.stream == Stream(high - low + 1, low)
    assert drawn.values.tolist() == [value - low for value in values.tolist()]
    assert "inferred" in drawn.notes


def test_a_few_dice_are_dice():
    assert {draw(integers(1, 6, 60, seed)).stream for seed in range(50)} == {Stream(6, 1)}


def test_whole_floats_are_integers():
    assert draw(integers(1, 6).astype(float)).stream == Stream(6, 1)
    with pytest.raises(HarnessError, match="too large for a float to keep its low digits"):
        draw(integers(0, 2**64 - 1).astype(float))


@pytest.mark.parametrize("bit", [0, 13, 30, 31])
def test_a_bit_stuck_at_1_stays_in_the_range(bit):
    assert draw(integers(0, 2**32 - 1) | np.uint64(1 << bit)).stream == Stream(2**32)


@pytest.mark.parametrize("bit", [0, 13, 30])
def test_a_bit_stuck_at_0_stays_in_the_range(bit):
    assert draw(integers(0, 2**32 - 1) & ~np.uint64(1 << bit)).stream == Stream(2**32)


def test_a_narrower_range_is_assumed_aloud_for_numbers_and_only_suggested_for_words():
    values = integers(0, 2**31 - 1).astype("<u4")
    assert "top bits are stuck at 0" in draw(values).notes
    raw = draw(values.tobytes())
    assert raw.stream == Stream(2**32)
    assert "--range 2**31" in raw.notes
    assert draw(values.tobytes(), range="2**31").stream == Stream(2**31)


def test_an_odd_large_range_must_be_stated():
    values = integers(0, int(0.9 * 2**32))
    with pytest.raises(HarnessError, match=r"part of it may be empty.*--range"):
        draw(values)


def test_a_late_value_beyond_the_range_is_an_error():
    values = np.append(integers(1, 6, 70_000), np.uint64(7))
    with pytest.raises(HarnessError, match=r"value 70,001 .* is 7, outside the range 1 to 6 that"):
        draw(values)


def test_a_late_top_value_of_a_range_from_one_is_counted_and_reported():
    drawn = draw(np.append(integers(1, 10**9 - 1, 70_000), np.uint64(10**9)))
    assert (drawn.stream, drawn.values[-1]) == (Stream(10**9), 0)
    assert "--range 1:1000000000" in drawn.notes


@pytest.mark.parametrize(
    ("given", "expected"),
    [
        (6, Stream(6)),
        ("2**31-1", Stream(2**31 - 1)),
        ("1e6", Stream(10**6)),
        ("-1:1", Stream(3, -1)),
        ((1, 6), Stream(6, 1)),
    ],
)
def test_stated_ranges(given, expected):
    assert parse_range(given) == expected


@pytest.mark.parametrize("given", [1, "6:1", "1:2:3", "2**65", "0.5", "six", "-1:2**64-1"])
def test_impossible_ranges(given):
    with pytest.raises(HarnessError, match="is not M"):
        parse_range(given)


@pytest.mark.parametrize("style", ["%r", "%.15g", "%.12f"])
@pytest.mark.parametrize("m", [714025, 2**24, 2**31 - 1, 2**32 - 208, 2**32])
def test_floats_give_back_their_generators_integers(m, style):
    x = integers(0, m - 1, 20_000)
    drawn = draw(printed((x * (1 / m)).tolist(), style))
    assert drawn.stream == Stream(m)
    assert (drawn.values == x).all()


@settings(max_examples=25)
@given(st.integers(16, 2**28), st.booleans())
def test_any_grid_is_found(m, flipped):
    x = integers(1, m - 1, 3000)
    drawn = draw(1 - x / m if flipped else x / m)
    assert (drawn.values + drawn.stream.low == (m - x if flipped else x)).all()


@pytest.mark.parametrize("bits", [23, 32, 52])
def test_floats_in_the_middle_of_their_cells(bits):
    x = integers(0, 2**bits - 1)
    drawn = draw((x + 0.5) / 2**bits)
    assert drawn.stream == Stream(2**bits)
    assert (drawn.values == x).all()


def test_float16_is_judged_on_its_leading_bits():
    assert draw(np.random.default_rng(1).random(5000).astype(np.float16)).stream == Stream(2**7)


def test_a_small_grid_has_the_ends_that_it_shows():
    assert draw(integers(0, 255, 20_000) / 255).stream == Stream(256)
    assert draw(integers(1, 250, 20_000) / 251).stream == Stream(250, 1)


@pytest.mark.parametrize("style", ["str", "%.9g", "%.18e"])
@pytest.mark.parametrize("bits", [24, 53])
def test_printed_float32_is_float32(style, bits):
    values = (integers(0, 2**bits - 1) / 2**bits).astype(np.float32)
    direct, through_text = draw(values), draw(printed(values, style))
    assert direct.stream == through_text.stream == Stream(2**24 if bits == 24 else 2**20)
    assert (direct.values == through_text.values).all()


@pytest.mark.parametrize("style", ["%.2f", "%.3f", "%.2g", "%.3g"])
def test_rounding_an_even_spread_gives_even_cells(style):
    count = 100_000
    drawn = draw(printed(np.random.default_rng(1).permutation(count) / count + 0.3 / count, style))
    counts = np.bincount(drawn.values)
    assert len(counts) == drawn.stream.size == 10 ** int(style[2])
    # Only the ties of significant digits are shared out by chance.
    assert np.ptp(counts) <= (0 if "f" in style else 5 * (0.1 * counts.mean()) ** 0.5)
    assert "were counted with 0" in drawn.notes


def test_the_textbooks_five_numbers_are_uniforms():
    drawn = draw([0.44, 0.81, 0.14, 0.05, 0.93])
    assert (drawn.stream, drawn.values.tolist()) == (Stream(100), [44, 81, 14, 5, 93])


@pytest.mark.parametrize(("m", "decimals", "kept"), [(2**24, 7, 4), (32767, 3, 2)])
def test_digits_that_show_a_grid_are_left_out_aloud(m, decimals, kept):
    drawn = draw((integers(0, m, 2**21) / m).round(decimals), 9)
    assert drawn.stream == Stream(10**kept)
    assert f"first {kept} decimals only" in drawn.notes


def test_a_stated_range_cuts_uniforms_into_cells():
    u = np.random.default_rng(1).random(100)
    assert (draw(u, range=6).values == np.floor(6 * u)).all()
    assert draw([0, 1 / 3, 2 / 3], range=3).values.tolist() == [0, 1, 2]
    with pytest.raises(HarnessError, match="no finer than their digits"):
        draw(u.round(2), range="2**32")


def test_signs_are_coin_flips():
    flips = integers(0, 1).astype(np.int64)
    drawn = draw(2 * flips - 1)
    assert drawn.stream == Stream(2)
    assert (drawn.values == flips).all()
    assert "--range -1:1" in drawn.notes
    assert draw(2 * flips - 1, range="-1:1").stream == Stream(3, -1)


def test_a_zero_after_many_signs_is_not_taken_for_one():
    with pytest.raises(HarnessError, match="value 80,001 of the array is 0, where only -1 and 1"):
        draw(np.append(np.tile([-1, 1], 40_000), 0))


def test_a_late_value_just_beyond_a_round_range_asks_for_the_range():
    values = integers(0, 10**9 - 1, 70_000)
    values[-1] = 10**9 + 3
    text = "\n".join(map(str, values)).encode()
    with pytest.raises(HarnessError, match=r"value 70,000 .* is 1000000003, .* --range M"):
        draw(text)
    assert (draw(text, range="10**9+7").values == values).all()


def test_text_of_integers_beyond_64_bits_is_called_that():
    with pytest.raises(HarnessError, match="do not fit in 64 bits"):
        draw("\n".join(str(3**power) for power in range(45, 60)).encode())


def test_a_misspelt_range_is_shown_the_right_spelling():
    with pytest.raises(HarnessError, match="LOW:HIGH"):
        parse_range("1..6")
