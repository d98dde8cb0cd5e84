"""`support`: the support graph of a level, and the questions that it answers.

The words are those of Stephenson, Renz, Ge and Zhang, "Generating Stable, Building Block Structures from
Sketches": an edge runs from a *direct supporter* to its *direct supportee*, and a path from a *supporter*.
"""

import difflib
import functools
import math
import warnings
from collections.abc import Iterable, Mapping, Sequence

import networkx as nx

from birdsim.collector import gc_disabled
from birdsim.contacts.finder import find_contacts
from birdsim.errors import InputError, InputWarning
from birdsim.level import GROUND, Level
from birdsim.physics.scene import Scene
from era.support.removal import THRESHOLD, Removal, WeakPoint
from era.support.shelter import Shelter, shelter_of
from era.support.support_contacts import FLOOR_NAME, SupportContacts, reached

_MOST_NAMED = 3


class Support:
    """The questions take the names of nodes, and answer in the order of the level, the ground first."""

    def __init__(self, supports: SupportContacts) -> None:
        self._supports = supports
        self.level, self.tolerance = supports.level, supports.contacts.tolerance
        names = supports.names
        self.edges = tuple(
            (names[lower], names[upper])
            for lower, uppers in supports.above.items()
            for upper in sorted(uppers)
        )
        self.floating = supports.named(supports.names.keys() - supports.grounded)

    def __repr__(self) -> str:
        return f"<Support: {len(self._supports.keys)} nodes, {len(self.edges)} edges>"

    @functools.cached_property
    @gc_disabled()
    def graph(self) -> "nx.DiGraph[str]":
        """Nodes have `kind`, bodies also `material`, `x` and `y`, and edges `left` and `right`."""
        supports, names = self._supports, self._supports.names
        graph: nx.DiGraph[str] = nx.DiGraph()
        if GROUND in names:
            graph.add_node(FLOOR_NAME, kind="ground")
        graph.add_nodes_from(
            (names[key], {"kind": body.kind, "material": body.material, "x": float(x), "y": float(y)})
            for key, (body, (x, y)) in enumerate(zip(self.level.bodies, supports.centres, strict=True))
        )
        graph.add_edges_from(
            (a, b, supports.below[self._keys[b]][self._keys[a]]._asdict()) for a, b in self.edges
        )
        return graph

    def supporters(self, *names: str, direct: bool = False) -> tuple[str, ...]:
        """What these rest on, down to the ground; with `direct`, only what they touch."""
        return self._along(self._supports.below, names, direct)

    def supportees(self, *names: str, direct: bool = False) -> tuple[str, ...]:
        """What rests on these, up to the top; with `direct`, only what they touch."""
        return self._along(self._supports.above, names, direct)

    def foundation(self, *names: str) -> "nx.DiGraph[str]":
        """The part of the graph that carries these: every path from the ground, or terrain, up to them."""
        kept = {*names, *self.supporters(*names)}
        part = self.graph.copy()  # a subgraph's order would depend on hashing
        part.remove_nodes_from(self.graph.nodes - kept)
        return part

    def falls(self, *names: str) -> tuple[str, ...]:
        """What is left off balance if these go, and what is then left off balance in turn."""
        return self._supports.named(self._removal.falls(self._found(names)))

    def shelter(self, name: str) -> Shelter:
        """The bodies to the left of a pig, or of any other body, to its right and above it."""
        (key,) = self._found([name])
        if key in self._supports.fixed:
            raise InputError(f"{name!r} is fixed; only a pig or another movable body has a shelter")
        return shelter_of(self._supports, self._scene, key)

    def weak_points(self, threshold: float = THRESHOLD) -> tuple[WeakPoint, ...]:
        """The blocks within a bird's reach whose score is above the threshold, the highest first.

        The score counts what falls without the block: 1 for a block, and 10 for a pig.
        """
        if not 0 <= threshold < math.inf:
            raise InputError(f"the threshold must be a score of 0 or more, not {threshold}")
        return self._removal.weak_points(threshold)

    def _along(
        self, steps: Mapping[int, Iterable[int]], names: Sequence[str], direct: bool
    ) -> tuple[str, ...]:
        keys = self._found(names)
        found = {other for key in keys for other in steps[key]} - keys if direct else reached(steps, keys)
        return self._supports.named(found)

    def _found(self, names: Sequence[str]) -> set[int]:
        for name in names:
            if not isinstance(name, str) or name not in self._keys:
                close = difflib.get_close_matches(str(name), self._keys, 1)
                hint = f"; did you mean {close[0]!r}?" if close else ""
                raise InputError(f"the level has no body {name!r:.60}{hint}")
        return {self._keys[name] for name in names}

    @functools.cached_property
    def _keys(self) -> dict[str, int]:
        return {name: key for key, name in self._supports.names.items()}

    @functools.cached_property
    def _removal(self) -> Removal:
        return Removal(self._supports)

    @functools.cached_property
    def _scene(self) -> Scene:
        return Scene(self.level)


def support(level: Level, *, tolerance: float | None = None) -> Support:
    """Find what rests on what.

    Args:
        level: The level.
        tolerance: The widest gap, in metres, that counts as a contact.

    Returns:
        The support graph, with each body's supporters and supportees, and the weak points.

    Raises:
        InputError: If the level or an option is beyond the limits.

    Examples:
        >>> import era
        >>> from slingproof import Body, Box, Circle, Level
        >>> post = Body(id="post", y=1, shape=Box(0.4, 2))
        >>> level = Level(bodies=[post, Body(id="pig", kind="pig", y=2.25, shape=Circle(0.25))])
        >>> era.support(level).supporters("pig", direct=True)
        ('post',)
    """
    with gc_disabled():
        contacts = find_contacts(level, tolerance)
        supports = SupportContacts(contacts)
    for key, body in enumerate(level.bodies):
        if (name := supports.names[key]) != body.id:
            message = f"the body {body.id!r} is called {name!r} in the graph, to tell it from the floor"
            warnings.warn(message, InputWarning, stacklevel=2)
    if pairs := contacts.overlaps():
        listed = ", ".join(f"{a} and {b}" for a, b in pairs[:_MOST_NAMED])
        more = f", and {len(pairs) - _MOST_NAMED} more pairs" if len(pairs) > _MOST_NAMED else ""
        message = f"bodies overlap by {contacts.tolerance:g} m or more, so their edges are a guess"
        warnings.warn(f"{message}: {listed}{more}", InputWarning, stacklevel=2)
    return Support(supports)
