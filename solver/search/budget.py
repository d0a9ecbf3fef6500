"""How long the fleet search may run."""

import math
from dataclasses import dataclass

from solver.model.search import Search

EFFORTS = {"quick": (3, 300), "normal": (15, 2000), "thorough": (120, 20_000)}
"""Each effort's seconds for a period, and its steps per stop without a gain before it gives up."""
USUAL_STOPS = 2000
"""Above this many stops, an effort's seconds grow with the square root of the number of stops."""
LEAST_STOPS = 20
"""A smaller district gets as much patience as one with this many stops."""


@dataclass(frozen=True)
class Budget:
    """The limits on one search. The first limit to be reached ends it."""

    seconds: float
    steps: float
    """How many steps each thread may take."""
    patience: float
    """A phase ends after this many steps without a gain."""

    @classmethod
    def for_period(cls, search: Search, stop_count: int) -> "Budget":
        """Return the limits on time and steps for searching one morning or afternoon.

        They come from the user's settings, `search`, and the number of stops. A limit in seconds or
        iterations replaces the effort setting (quick, normal or thorough). It is used in full,
        unless the search has long stopped improving.
        """
        has_limit = search.seconds is not None or search.iterations is not None
        seconds, patience_per_stop = EFFORTS["thorough" if has_limit else search.effort]
        patience = patience_per_stop * max(stop_count, LEAST_STOPS)
        if not has_limit:
            return cls(seconds * math.sqrt(max(1, stop_count / USUAL_STOPS)), math.inf, patience)
        return cls(
            math.inf if search.seconds is None else search.seconds,
            math.inf if search.iterations is None else search.iterations,
            patience,
        )

    def scaled_by(self, share: float) -> "Budget":
        """Return these search limits with the seconds and steps multiplied by `share`.

        The patience (how many steps may pass without an improvement) stays the same.
        """
        steps = self.steps if math.isinf(self.steps) else math.floor(share * self.steps)
        return Budget(share * self.seconds, steps, self.patience)

    def spent_share(self, seconds: float, steps: int) -> float:
        """Return the share of the search's time or step limit that is used, whichever is more.

        It is 1 or more if nothing is left.
        """
        if not self.seconds or not self.steps:
            return 1.0
        return max(seconds / self.seconds, steps / self.steps)
