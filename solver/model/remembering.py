"""Remember what was worked out for each object, so that an edit pays only for those it replaces."""

import gc
import sys
from collections.abc import Callable, Hashable, Sequence
from functools import _lru_cache_wrapper, lru_cache
from typing import Generic, TypeVar

Item = TypeVar("Item")
Result = TypeVar("Result")

REMEMBERED_CONDITIONS = 12
SPARE_ITEMS = 10_000
"""The results are forgotten once there are this many more than three times what a call needs."""


class ForEach(Generic[Item, Result]):
    """Applies a function to each of many items that never change, such as a roster's students.

    An item is recognized by being the very same object, which is far quicker than hashing it.
    """

    def __init__(self, function: Callable[..., Result]) -> None:
        """`function` takes an item and then any conditions. Its result must depend on no more."""
        self._function = function
        self._known = lru_cache(REMEMBERED_CONDITIONS)(self._new_store)

    def __call__(self, items: Sequence[Item], *conditions: Hashable) -> list[Result]:
        """Return the function's result for each item. Later calls get the very same results."""
        known = self._known(*conditions)
        if len(known) > 3 * len(items) + SPARE_ITEMS:
            known.clear()
        results = []
        for item in items:
            entry = known.get(id(item))
            if entry is None:
                # Holding the item keeps its id from going to another object.
                entry = known[id(item)] = item, self._function(item, *conditions)
            results.append(entry[1])
        return results

    @staticmethod
    def _new_store(*_conditions: Hashable) -> dict[int, tuple[Item, Result]]:
        return {}

    def clear(self) -> None:
        self._known.cache_clear()


def forget_everything() -> None:
    """Empty every module's caches of recent results, which hold students and keep files open.

    A cache with no limit on its size is for facts about the program, and is left alone.
    """
    for name, module in list(sys.modules.items()):
        if name.partition(".")[0] in ("solver", "dashboard"):
            for value in list(vars(module).values()):
                if type(value) is ForEach:
                    value.clear()
                elif type(value) is _lru_cache_wrapper and value.cache_info().maxsize:
                    value.cache_clear()
    gc.collect()
