"""An extract's roads, cut into the blocks that a school bus may drive.

A *block* is a stretch of street between two junctions. Block b has two *edges*: 2b runs along it
and 2b + 1 runs back, so `edge ^ 1` is the same block the other way.
"""

from collections.abc import Iterator
from itertools import count, groupby, pairwise
from typing import NamedTuple

from solver.model.district import Point
from solver.travel.streets.access import Vehicle, access_of, blocks_the_way, directions_of
from solver.travel.streets.closures import Roads, Segment
from solver.travel.streets.osm import Tags


class Block(NamedTuple):
    way: int
    nodes: list[int]
    tags: Tags
    access: tuple[str, str]
    """Along it and back, as `access_of` gives it."""


def blocks_of(
    roads: Roads, vehicle: Vehicle, closed: set[Segment]
) -> tuple[list[Block], dict[int, Point]]:
    """The blocks, and where their nodes are. Each has its own copy of a barrier at its end."""
    nodes, spare_ids = dict(roads.data.nodes), count(max(roads.data.nodes) + 1)
    barriers = {n for n, tags in roads.data.node_tags.items() if blocks_the_way(tags, vehicle)}

    def detached(node: int) -> int:
        if node not in barriers:
            return node
        nodes[copy := next(spare_ids)] = nodes[node]
        return copy

    blocks = []
    for number, way in roads.ways.items():
        along, back = directions_of(way.tags)
        access = (
            access_of(way.tags, vehicle, ":forward") if along else "closed",
            access_of(way.tags, vehicle, ":backward") if back else "closed",
        )
        is_open = [(number, at) not in closed for at in range(len(way.nodes) - 1)]
        breaks = [roads.uses[node] > 1 or node in barriers for node in way.nodes]
        for start, end in () if access == ("closed", "closed") else _stretches(is_open, breaks):
            first, *middle, last = way.nodes[start : end + 1]
            if middle or first != last:
                ends = [detached(first), *middle, detached(last)]
                blocks.append(Block(number, ends, way.tags, access))
    return blocks, nodes


def _stretches(is_open: list[bool], breaks: list[bool]) -> Iterator[tuple[int, int]]:
    """The first and last node of each run of open segments that no break divides."""
    for is_kept, run in groupby(range(len(is_open)), is_open.__getitem__):
        first, *rest = run
        if is_kept:
            yield from pairwise([first, *(at for at in rest if breaks[at]), first + len(rest) + 1])
