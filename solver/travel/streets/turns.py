"""Which edge may follow which, under the map's turn restrictions.

Valhalla's matrices miss legal routes near a restriction that runs along a way. So each such way
gets a twin, which only the restricted traffic enters, and every restriction becomes one at a node.
"""

from collections import defaultdict
from collections.abc import Iterable, Iterator

from solver.travel.streets.access import conditional_parts, is_in_force
from solver.travel.streets.blocks import Block
from solver.travel.streets.osm import Relation

Edges = tuple[int, ...]


def legal_turns(
    blocks: list[Block], relations: Iterable[Relation]
) -> tuple[list[Block], list[tuple[int, int]]]:
    """The twins to add after these blocks, and every turn but those that go straight back."""
    junctions = _Junctions(blocks)
    banned = {edges for relation in relations for edges in junctions.banned_by(relation)}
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
