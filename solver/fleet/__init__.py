"""Stage 3: search trips and buses together, for the fewest buses and then the least driving."""

from solver.fleet.budget import Budget
from solver.fleet.search import search_fleet

__all__ = ["Budget", "search_fleet"]
