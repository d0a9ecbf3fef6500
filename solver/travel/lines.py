"""The shape of a drawn line."""

from itertools import pairwise

from solver.model.district import Point


def doubles_back(line: list[Point], at: int) -> bool:
    """Whether a line goes back the way it came at this point."""
    if not 0 < at < len(line) - 1:
        return False
    there, onward = (complex(*b) - complex(*a) for a, b in pairwise(line[at - 1 : at + 2]))
    return bool(there and onward) and (onward / there).real < -0.99 * abs(onward / there)
