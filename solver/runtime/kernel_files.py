"""Give the files of Numba's cache the same checksum as every other cache file.

Numba by itself fails on a file that was cut short, and runs machine code that was partly zeroed.
"""

import pickle
from collections.abc import Callable
from pathlib import Path
from typing import Any

from numba.core.caching import FunctionCache, IndexDataCacheFile

from solver.runtime.cache_files import cache_errors_explained, read_cached, write_cached

KERNELS_VARIABLE = "NUMBA_CACHE_DIR"


class CheckedCache(FunctionCache):  # type: ignore[misc]
    """The cache of one function's machine code, in which a damaged file counts as absent."""

    def __init__(self, function: Callable[..., Any]) -> None:
        super().__init__(function)
        source_stamp = self._impl.locator.get_source_stamp()
        self._cache_file = _CheckedFiles(self.cache_path, self._impl.filename_base, source_stamp)

    def save_overload(self, signature: Any, compiled: Any) -> None:
        with cache_errors_explained(Path(self.cache_path), KERNELS_VARIABLE):
            super().save_overload(signature, compiled)


class _CheckedFiles(IndexDataCacheFile):  # type: ignore[misc]
    """A function's index file, and the numbered file of code for each of its signatures."""

    def save(self, key: Any, code: Any) -> None:
        # A new index reuses the numbers of a lost one, so each file says whose code it holds.
        super().save(key, (key, code))

    def load(self, key: Any) -> Any:
        saved_key, code = super().load(key) or (None, None)
        return code if saved_key == key else None

    def _load_index(self) -> Any:
        source_stamp, index = self._load_data(self._index_name) or (None, {})
        return index if source_stamp == self._source_stamp else {}

    def _save_index(self, index: Any) -> None:
        self._save_data(self._index_name, (self._source_stamp, index))

    def _load_data(self, name: str) -> Any:
        data = read_cached(Path(self._data_path(name)))
        return None if data is None else pickle.loads(data)

    def _save_data(self, name: str, value: Any) -> None:
        write_cached(Path(self._data_path(name)), self._dump(value), KERNELS_VARIABLE)
