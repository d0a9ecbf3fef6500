"""Recognize a full disk, however Python or a library reports it."""

import errno
import os
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager

from solver.model.errors import InputError

FULL_DISK_CODES = errno.ENOSPC, errno.EDQUOT, errno.EFBIG
FULL_DISK_WORDS = (
    *(os.strerror(code).lower() for code in FULL_DISK_CODES),
    "not enough space",
    "no usable temporary directory",
)
"""C++ libraries pass on only the system's words, and Osmium and `tempfile` have their own."""


def is_full_disk(error: Exception) -> bool:
    """Tell whether an error means that a disk, or the user's share of it, has no more room."""
    if isinstance(error, OSError) and error.errno in FULL_DISK_CODES:
        return True
    return any(words in str(error).lower() for words in FULL_DISK_WORDS)


@contextmanager
def full_temporary_disk_explained() -> Iterator[None]:
    """Enclose work that writes temporary files, and raise `InputError` if it fills their disk."""
    try:
        yield
    except (OSError, RuntimeError) as error:
        if not is_full_disk(error):
            raise
        where = f" ({tempfile.tempdir})" if tempfile.tempdir else ""
        raise InputError(
            f"The disk that holds temporary files is full{where}. Free some space, or set the "
            "TMPDIR environment variable to a folder on another disk."
        ) from None
