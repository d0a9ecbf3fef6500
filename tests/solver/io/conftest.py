from itertools import count

import pytest

from solver import InputError, read_district
from tests.solver.io.forms import delimited


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    """Read files given as bytes or rows. They are named a.csv, b.csv, so names give no hint."""
    root, folders = tmp_path_factory.mktemp("files"), count()

    def read_files(*contents, **choices):
        folder = root / str(next(folders))
        folder.mkdir()
        paths = [folder / f"{name}.csv" for name in "abcd"[: len(contents)]]
        for path, content in zip(paths, contents, strict=True):
            path.write_bytes(content if isinstance(content, bytes) else delimited(content))
        return read_district(*paths, **choices)

    return read_files


@pytest.fixture
def refusal(read):
    """Read files that must be refused, and return the text of the refusal."""

    def causes(*files, **choices):
        with pytest.raises(InputError) as caught:
            read(*files, **choices)
        return str(caught.value)

    return causes
