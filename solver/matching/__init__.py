"""Stage 1: build each school's trips by repeated minimum-cost matching (the paper's MCM)."""

from solver.matching.build import match_stops

__all__ = ["match_stops"]
