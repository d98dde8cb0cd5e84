"""Algorithm 1 of Stephenson et al., "Generating Stable, Building Block Structures from Sketches" (2018).

A block B is weighed with the set Z of all that it alone carries. If that tips it, the supportees that it
shares with others are added where they reach over the side that would rise, and the whole is weighed again.

The paper puts S in Z if every supporter of S is B, under B or on B. Among upright rectangles that says that B
dominates S in the support graph, so one dominator tree gives every Z, and its mass, in nearly linear time.
"""

from collections.abc import Iterator

import networkx as nx
import numpy as np

from era.relations import ROUNDING, bounding_rectangle
from era.stability.loads import Keys, Loads
from era.stability.rule_outcome import RuleOutcome
from era.support.support_contacts import SupportContacts


def algorithm_1(supports: SupportContacts) -> Iterator[tuple[int, RuleOutcome]]:
    loads = Loads(supports)
    floating = supports.names.keys() - supports.grounded
    extents = np.zeros((loads.count, 2))
    for key in loads.movable:
        extents[key] = bounding_rectangle(supports.level.bodies[key])[::2]
    for key, carried, x in _carried(loads):
        area = supports.support_area(key, floating)
        if area.holds(x):
            behind = supports.named(supports.below[key].keys() - floating)
            rule = "global" if len(carried) > 1 else "local"
            yield key, loads.finding(rule, key, behind, "that it alone carries", len(carried) - 1, x, area)
            continue
        shared = loads.with_supportees(key)
        shared = shared[~np.isin(shared, carried)]
        lefts, rights = extents[shared].T
        over = shared[rights > area.left + ROUNDING if x < area.left else lefts < area.right - ROUNDING]
        if len(over):
            yield key, loads.weigh("counterweight", np.concatenate([carried, over]), "that may hold it down")
        else:
            yield (
                key,
                loads.weigh("global" if len(carried) > 1 else "local", carried, "that it alone carries"),
            )


def _carried(loads: Loads) -> Iterator[tuple[int, Keys, float]]:
    """For each body: itself and all that it dominates, and the x of their centre of mass."""
    root = loads.count
    graph: nx.DiGraph[int] = nx.DiGraph(zip(loads.lowers.tolist(), loads.uppers.tolist(), strict=True))
    graph.add_node(root)
    parents = nx.immediate_dominators(graph, root)
    tree: nx.DiGraph[int] = nx.DiGraph((parents[key], key) for key in loads.movable)
    tree.add_node(root)
    order = list(nx.dfs_preorder_nodes(tree, root))  # a subtree is a slice of it
    keys, sizes = np.array(order, np.int32), [1] * (root + 1)
    masses, xs = [*loads.masses.tolist(), 0.0], [*loads.xs.tolist(), 0.0]
    for place in range(len(order) - 1, 0, -1):
        key = order[place]
        yield key, keys[place : place + sizes[key]], xs[key]
        parent = parents[key]
        sizes[parent] += sizes[key]
        masses[parent] += masses[key]
        xs[parent] += (xs[key] - xs[parent]) * masses[key] / masses[parent]
