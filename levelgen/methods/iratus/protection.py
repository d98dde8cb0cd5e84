"""Weak points, and the three ways to protect one: a column before it, more supports beside it, and stone."""

from collections import Counter
from random import Random

from birdsim.physics.scene import Scene
from era.support.graph import support
from era.support.reach import Reach
from levelgen.methods.iratus.parameters import Parameters
from levelgen.methods.iratus.pieces import GAP, PlacedBox, around
from levelgen.methods.iratus.rows import drawn, is_supported, places_under
from levelgen.methods.iratus.site import Site, Structure

_BEFORE = 0.1  # m between a column and its structure


def protect(site: Site, parameters: Parameters, rng: Random) -> tuple[list[PlacedBox], Counter[str]]:
    """The weak points that there were, and how many each way protected. A way gets those that are left."""
    found = left = weak_points(site, parameters.weak_score)
    used = Counter[str]()
    for name, way in ("column", _shield), ("supports", _prop):
        done = [block for block in left if way(site, block, parameters, rng)]
        if done:
            used[name] = len(done)
            left = weak_points(site, parameters.weak_score)
    for block in left:
        if "stone" in parameters.allowed(block.type):
            site.materials[block] = "stone"
            used["stone"] += 1
    return found, used


def weak_points(site: Site, score: float) -> list[PlacedBox]:
    pieces = site.pieces
    return [pieces[int(point.id)] for point in support(site.level()).weak_points(score)]


def _home(site: Site, block: PlacedBox) -> Structure:
    return next(each for each in site.structures if block in each.blocks)


def _shield(site: Site, weak: PlacedBox, parameters: Parameters, rng: Random) -> bool:
    """Stacks blocks to the left of a ground structure. They stay only if they put the block out of reach."""
    home, table = _home(site, weak), parameters.style.table
    left, floor, _, ceiling = home.plot
    right = around(home.blocks + home.loads)[0] - _BEFORE
    table = {block: weight for block, weight in table.items() if block.width <= right - left}
    if home.floating or not table or not _is_exposed(site, weak):
        return False
    column, block = Structure((), (left, floor, right, ceiling)), next(drawn(table, rng))
    new = block.at(right - block.width / 2, floor)
    site.structures.append(column)
    while new.top <= ceiling and site.has_room_for(new):
        column.rows = ((new,), *column.rows)
        if new.top > weak.top and not _is_exposed(site, weak):
            return True
        new = next(drawn(table, rng)).at(new.x, new.top)
    site.structures.pop()
    return False


def _is_exposed(site: Site, block: PlacedBox) -> bool:
    return Reach(Scene(site.level()), GAP).can_hit(site.pieces.index(block))


def _prop(site: Site, weak: PlacedBox, parameters: Parameters, _: Random) -> bool:
    """Adds blocks like the weak one to its row, in the free places under what it carries."""
    home = _home(site, weak)
    before = home.rows
    depth = next(index for index, row in enumerate(before) if weak in row)
    carried = [
        block for block in before[depth - 1] if depth and block.left < weak.right and weak.left < block.right
    ]
    for x in sorted(x for block in carried for x in places_under([block])):
        new = weak.type.at(x, weak.bottom)
        if depth + 1 < len(before):
            held = is_supported(new, before[depth + 1], parameters.support)
        else:
            held = home.plot[0] <= new.left and new.right <= home.plot[2]
        if held and site.has_room_for(new) and home.stands([new]):
            row = tuple(sorted((*home.rows[depth], new), key=lambda block: block.x))
            home.rows = (*before[:depth], row, *before[depth + 1 :])
    return home.rows != before
