"""How long the fleet search may run."""

import math
from dataclasses import dataclass

from solver.model.search import Search

# Seconds a period for up to USUAL_STOPS, and steps a stop without a gain before giving up.
EFFORTS = {"quick": (3, 300), "normal": (15, 2000), "thorough": (120, 20_000)}
USUAL_STOPS = 2000
LEAST_STOPS = 20


@dataclass(frozen=True)
class Budget:
    """The limits on one search, of which the first to be reached ends it."""

    seconds: float
    steps: float
    """For each thread."""
    patience: float
    """A phase ends after this many steps without a gain."""

    @classmethod
    def of(cls, search: Search, stops: int) -> "Budget":
        """The user's limits are used in full, unless the search has long stopped gaining."""
        limited = search.seconds is not None or search.iterations is not None
        seconds, patience = EFFORTS["thorough" if limited else search.effort]
        patience *= max(stops, LEAST_STOPS)
        if not limited:
            return cls(seconds * math.sqrt(max(1, stops / USUAL_STOPS)), math.inf, patience)
        return cls(
            math.inf if search.seconds is None else search.seconds,
            math.inf if search.iterations is None else search.iterations,
            patience,
        )

    def times(self, share: float) -> "Budget":
        steps = self.steps if math.isinf(self.steps) else math.floor(share * self.steps)
        return Budget(share * self.seconds, steps, self.patience)

    def used(self, seconds: float, steps: int) -> float:
        """The share that is spent; 1 or more when nothing is left."""
        if not self.seconds or not self.steps:
            return 1.0
        return max(seconds / self.seconds, steps / self.steps)
