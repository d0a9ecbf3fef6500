"""Put trips on buses: the fewest buses, then the least deadhead."""

from solver.scheduling.windows import schedule

__all__ = ["schedule"]
