"""Which edge may follow which, under the map's turn restrictions.

Valhalla's matrices miss legal routes near a restriction that runs along a way. So each such way
gets a twin, which only the restricted traffic enters, and every restriction becomes one at a node.
"""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping
from itertools import pairwise

import numpy as np

from solver.model.arrays import Array
from solver.travel.streets.access import conditional_parts, is_in_force
from solver.travel.streets.blocks import Block
from solver.travel.streets.osm import Relation

U_TURN_METERS = 18
"""Between the middles of a divided road's two sides, a bus needs about this much to turn round."""
U_TURN_COSINE = math.cos(math.radians(140))

Edges = tuple[int, ...]


def legal_turns(
    blocks: list[Block], relations: Iterable[Relation], meters: Mapping[int, Array]
) -> tuple[list[Block], list[tuple[int, int]]]:
    """The twins to add after these blocks, and every turn but those that go straight back.

    `meters` has each node's place on a plane.
    """
    junctions = _Junctions(blocks)
    banned = {edges for relation in relations for edges in junctions.banned_by(relation)}
    banned.update(junctions.tight_u_turns(meters))
    beginnings = sorted({edges[:end] for edges in banned for end in range(2, len(edges))})
    twins = {edges: 2 * (len(blocks) + number) for number, edges in enumerate(beginnings)}
    turns = []
    for driven in [*((edge,) for edge in range(2 * len(blocks))), *twins]:
        for onward in junctions.exits(driven[-1]):
            endings = [(*driven[start:], onward) for start in range(len(driven))]
            if banned.isdisjoint(endings):
                entered = next((twins[own] for own in endings if own in twins), onward)
                turns.append((twins.get(driven, driven[-1]), entered))
    return [_twin(blocks, edges[-1]) for edges in twins], turns


def _twin(blocks: list[Block], edge: int) -> Block:
    block, back = blocks[edge // 2], edge % 2
    nodes = block.nodes[::-1] if back else block.nodes
    return block._replace(nodes=nodes, access=(block.access[back], "closed"))


class _Junctions:
    def __init__(self, blocks: list[Block]) -> None:
        self._blocks = blocks
        self._into: dict[int, list[int]] = defaultdict(list)
        self._of_way: dict[int, list[int]] = defaultdict(list)
        for edge in range(2 * len(blocks)):
            self._into[self._head(edge)].append(edge)
            self._of_way[self._way(edge)].append(edge)

    def exits(self, edge: int) -> list[int]:
        return [other ^ 1 for other in self._into[self._head(edge)] if other != edge]

    def banned_by(self, relation: Relation) -> Iterator[Edges]:
        """Each run of edges that a restriction forbids a bus to drive one after another."""
        rule = restriction_of(relation)
        sources, vias, targets = (_members(relation, "w", role) for role in ("from", "via", "to"))
        junction = _members(relation, "n", "via")
        waiting: list[Edges] = [(edge,) for way in sources for edge in self._of_way[way] if rule]
        while waiting:
            driven = waiting.pop()
            exits = {edge: self._way(edge) for edge in self.exits(driven[-1]) if edge not in driven}
            if vias:
                waiting += [(*driven, edge) for edge, way in exits.items() if way in vias]
                is_through = vias <= {*map(self._way, driven)}
                binds = is_through and not targets.isdisjoint(exits.values())
            else:
                binds = self._head(driven[-1]) in junction
            # Going on along one way is no U-turn.
            named = targets - sources if "u_turn" in rule else targets
            for edge, way in exits.items() if binds else ():
                if (way in named) == rule.startswith("no_"):
                    yield (*driven, edge)

    def tight_u_turns(self, meters: Mapping[int, Array]) -> Iterator[Edges]:
        """Each run of edges from one side of a divided road to the other, across a narrow gap."""

        def direction(edge: int, at_end: bool) -> Array:
            nodes = self._blocks[edge // 2].nodes[:: -1 if edge % 2 else 1]
            start, end = (meters[node] for node in (nodes[-2:] if at_end else nodes[:2]))
            return np.asarray((end - start) / (math.dist(start, end) or 1))

        def length(edge: int) -> float:
            steps = pairwise(self._blocks[edge // 2].nodes)
            return sum(math.dist(meters[start], meters[end]) for start, end in steps)

        for first in filter(self._is_carriageway, range(2 * len(self._blocks))):
            waiting: list[Edges] = [(first,)]
            while waiting:
                driven = waiting.pop()
                for edge in (own for own in self.exits(driven[-1]) if own not in driven):
                    is_back = direction(first, True) @ direction(edge, False) < U_TURN_COSINE
                    if is_back and self._is_carriageway(edge):
                        yield (*driven, edge)
                    elif sum(map(length, (*driven[1:], edge))) < U_TURN_METERS and not is_back:
                        crosses = abs(direction(first, True) @ direction(edge, False)) < 0.7
                        waiting += [(*driven, edge)] * bool(crosses)

    def _is_carriageway(self, edge: int) -> bool:
        """Whether it is the open direction of a one-way street that is no roundabout."""
        block, back = self._blocks[edge // 2], edge % 2
        is_one_way = block.access[back] != "closed" and block.access[1 - back] == "closed"
        return is_one_way and "junction" not in block.tags

    def _head(self, edge: int) -> int:
        return self._blocks[edge // 2].nodes[edge % 2 - 1]

    def _way(self, edge: int) -> int:
        return self._blocks[edge // 2].way


def _members(relation: Relation, kind: str, role: str) -> set[int]:
    return {
        ref for own_kind, ref, own_role in relation.members if (own_kind, own_role) == (kind, role)
    }


def restriction_of(relation: Relation) -> str:
    """Such as "no_left_turn", if it binds a school bus on a school day; otherwise empty."""
    tags = relation.tags
    timed = conditional_parts(tags.get("restriction:conditional", ""))
    rules = [
        *(tags.get(f"restriction{mode}") for mode in (":bus", ":motorcar", ":motor_vehicle", "")),
        *(rule for rule, condition in timed if is_in_force(condition)),
    ]
    rule = next(filter(None, rules), "")
    return rule if rule.startswith(("no_", "only_")) and not rule.endswith("on_red") else ""
