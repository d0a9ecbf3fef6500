"""Look up single driving times quickly, which `Travel` does only for whole arrays."""

from collections.abc import Collection, Sequence
from itertools import product

import numpy as np

from solver.model.district import Period
from solver.travel import Travel


class Drives(dict[tuple[int, int], float]):
    """The seconds of one period's drives, by (origin, destination). Each end is an approach."""

    def __init__(self, travel: Travel, period: Period) -> None:
        super().__init__()
        self.travel, self.period = travel, period

    def __missing__(self, ends: tuple[int, int]) -> float:
        self.load([ends])
        return self[ends]

    def load(self, drives: Sequence[tuple[int, int]]) -> None:
        """Look up these drives at once, which is far quicker than one by one."""
        if drives:
            origins, destinations = np.array(drives).T
            seconds = self.travel.seconds(origins, destinations, self.period)
            self.update(zip(drives, seconds.tolist(), strict=True))

    def load_between(self, some: Collection[int], others: Collection[int]) -> None:
        """Look up the drives both ways between two sets of approaches."""
        self.load([*product(some, others), *product(others, some)])
