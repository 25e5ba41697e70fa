"""Long lists of numbers, beside the standard library's JSON."""

import json

import numpy as np
import pytest

from solver.numerics.json_numbers import read_pairs, write_list

RANDOM = np.random.default_rng(0).uniform(-360, 360, (2000, 2))


@pytest.mark.parametrize("indent", [None, "\t"])
@pytest.mark.parametrize(("decimals", "ulps"), [(0, 0), (4, 0), (12, 0), (30, 2)])
def test_pairs_are_read_as_json_reads_them(decimals, ulps, indent):
    pairs = [[round(each, decimals) for each in row] for row in (RANDOM * [1, 1e-7]).tolist()]
    text = json.dumps({"a": pairs}, indent=indent).encode()
    rows, stop = read_pairs(text, text.index(b"["), len(pairs))
    assert (np.abs(rows - pairs) <= ulps * np.spacing(np.abs(pairs))).all()
    assert text[stop:].strip() == b"}"
    assert read_pairs(text, text.index(b"["), len(pairs) - 1) is None


@pytest.mark.parametrize(
    "number",
    ["01", "-", "+1", ".5", "1.", "1.e2", "1e", "1e+", "1e999", "1 2", "NaN", '"1"', "9" * 30, "1,2"],
)
def test_what_is_no_plain_number_is_left_to_another_reader(number):
    assert read_pairs(f"[[0, 0], [1, {number}]]".encode(), 0, 9) is None


def test_a_list_that_is_cut_short_is_not_read():
    text = b"[[1.5e1, -2], [3, 4.25] ]"
    assert read_pairs(text, 0, 9)[0].tolist() == [[15, -2], [3, 4.25]]
    assert all(read_pairs(text[:stop], 0, 9) is None for stop in range(len(text)))


def test_levels_are_written_as_json_writes_them_or_not_at_all():
    numbers = np.append(RANDOM.round(4), [0, 7, -200, 0.0001, -0.05, 999.9999, -999.9999])
    assert write_list(numbers) == json.dumps(numbers.tolist(), separators=(",", ":")).encode()
    assert [write_list(np.array(each)) for each in ([], [1, 1e3], [1, 1e-5], [np.nan], [-np.inf])] == [
        None
    ] * 5
