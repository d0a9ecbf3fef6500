"""Put trips on buses: the fewest buses, then the least deadhead."""

from solver.scheduling.sliding import schedule

__all__ = ["schedule"]
