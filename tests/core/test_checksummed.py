"""The files behind `--resume` and `history` keep the form in which they were released."""

import hashlib

import pytest

from rngharness import HarnessError
from rngharness.core.results import checksummed

DATA = {"b": 1, "a": [2.5]}
CHECKSUM = hashlib.sha256(b'["entry.json", {"a": [2.5], "b": 1}]').hexdigest()
STORED = {
    False: f'{{"b": 1, "a": [2.5], "checksum": "{CHECKSUM}"}}\n',
    True: f'{{"data": {{"b": 1, "a": [2.5]}}, "checksum": "{CHECKSUM}"}}',
}


@pytest.mark.parametrize("wrapped", STORED)
def test_the_stored_bytes_are_as_released(tmp_path, wrapped):
    path = tmp_path / "entry.json"
    checksummed.write(path, DATA, wrapped=wrapped)
    assert path.read_bytes() == STORED[wrapped].encode()
    assert checksummed.read(path, wrapped=wrapped) == DATA


@pytest.mark.parametrize("wrapped", STORED)
@pytest.mark.parametrize(("name", "number"), [("renamed.json", "2.5"), ("entry.json", "3.5")])
def test_a_file_that_was_renamed_or_edited_is_damaged(tmp_path, wrapped, name, number):
    path = tmp_path / name
    path.write_text(STORED[wrapped].replace("2.5", number))
    with pytest.raises(HarnessError, match="checksum does not match"):
        checksummed.read(path, wrapped=wrapped)
