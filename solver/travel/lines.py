"""Find where a drawn line reverses direction."""

from solver.model.district import Point


def doubles_back(line: list[Point], index: int) -> bool:
    """Return whether a line turns back the way it came at the point with this index."""
    if not 0 < index < len(line) - 1:
        return False
    before, middle, after = (complex(*point) for point in line[index - 1 : index + 2])
    incoming, outgoing = middle - before, after - middle
    if not (incoming and outgoing):
        return False
    rotation = outgoing / incoming
    return rotation.real < -0.99 * abs(rotation)
