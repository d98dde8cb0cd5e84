"""Lays upright pieces down by a plan, and weighs the result. These are kernels of `formal.jit`.

A plan gives each piece a place to aim for, a form, and up to two props. From the bottom up, each piece is
lowered onto what is there. Then, from the top down, each passes its load to its seats, as in `stacking`. A
load that misses its seats is a flaw. All this takes microseconds, and only guides the search: it proves
nothing.
"""

import math
from typing import NamedTuple

from formal.jit import Array
from formal.statics.repairing.edits import DISPLACED, IN_PLACE, NUDGED, REMOVED

FIXED, PINNED, FREE = range(3)
GROUND = -1

# The columns of `Site.pieces`. The home is the middle of the bottom of the piece's bounding box.
MODE, HOME_X, HOME_Y, DENSITY, OWN_FORM, FORMS, REMOVABLE, IS_PIG = range(8)
# Of `Site.forms`. The level faces below and above, and the centre of mass, are measured from that same point.
WIDTH, HEIGHT, FOOT_FROM, FOOT_TO, TOP_FROM, TOP_TO, CENTRE_X, CENTRE_Y, AREA, PRICE = range(10)
# Of a plan. `LIFT` is the form of the first prop if the piece lies on that, and otherwise 0. A prop that does
# not lift fills the space that is left. Its place is measured from the piece's.
AIM_X, AIM_Y, FORM, GONE, LIFT, HAS_PROP, PROP_AT = 0, 1, 2, 3, 4, 5, 7
PLAN_COLUMNS = 9
# Of `Site.laid`, which has the pieces and props in the order of their laying. `REST` is the top of the seats.
LEFT, RIGHT, BOTTOM, TOP, REST, LAID_FORM, OWNER, IS_PROP, LOAD, MOMENT, RAISED, MARGIN = range(12)
LAID_COLUMNS = 12
# Of `Site.seats`: the rows of `laid` above and below, the force, and where it acts.
UPPER, LOWER, FORCE, AT = range(4)
# Of `Site.outcome`, for each piece: where it lies, and its share of the cost and the flaws.
X, Y, BLAME = range(3)
# Of `Site.settings`.
FLOOR, MAY_CLOSE, MAY_NUDGE, CAUTION, STEP_DOWN, FIRST_PROP = range(6)
# Of `Site.totals`.
COST, FLAWS, LAID, SEATS = range(4)

FILL_STEP = 0.001  # m between the heights in `Site.fills`
NARROWEST_SEAT = 0.02  # m
_TOUCH = 1e-6  # m
_TIGHT = 1e-3  # m; a seat that is lower by more is reached only by leaning ...
_LEAN = 60.0  # ... and must be so many times as far off as it is lower
_LEANING = 0.05  # the cost of that
_ON_A_PIG = 2.0  # the cost of a prop that stands on one
_DROP = 0.06  # m; the widest gap that is left under a piece that must stay
_SHALLOW = 0.12  # m; a piece that is no deeper in another is lifted, and not pushed aside
_FURTHEST_PUSH = 0.6  # m
_EDGE, _SWAY = 0.02, 0.008  # a load stays inside its seats by so many metres, and so much of its height
_MISS = 4.0  # flaws, for each metre by which a load misses


class Site(NamedTuple):
    pieces: Array
    forms: Array  # of the pieces, and then of the props, by height
    fills: Array  # for each height of a space, the form of the prop that fills it, or 0
    settings: Array
    order: Array
    laid: Array
    seats: Array
    outcome: Array
    totals: Array


def weigh(site: Site, plan: Array, limit: float) -> bool:
    """Fill in the site's last four arrays. False if that was given up, since the cost passed the limit."""
    order, totals = site.order, site.totals
    for place in range(1, len(order)):
        piece = order[place]
        while place and (plan[order[place - 1], AIM_Y], order[place - 1]) > (plan[piece, AIM_Y], piece):
            order[place] = order[place - 1]
            place -= 1
        order[place] = piece
    totals[COST] = totals[FLAWS] = totals[LAID] = totals[SEATS] = 0.0
    for place in range(len(order)):
        before = totals[COST] + totals[FLAWS]
        _lay(site, plan, order[place])
        site.outcome[order[place], BLAME] = totals[COST] + totals[FLAWS] - before
        if totals[COST] > limit:
            return False
    for row in range(int(totals[LAID]) - 1, -1, -1):
        piece = int(site.laid[row, OWNER])
        if site.pieces[piece, MODE] != FIXED:
            flaw = _pass_down(site, row)
            totals[FLAWS] += flaw
            site.outcome[piece, BLAME] += flaw
    return True


def _lay(site: Site, plan: Array, piece: int) -> None:
    pieces, forms, totals, settings = site.pieces, site.forms, site.totals, site.settings
    form, x, home_y = int(plan[piece, FORM]), plan[piece, AIM_X], pieces[piece, HOME_Y]
    site.outcome[piece, X], site.outcome[piece, Y] = x, home_y
    if plan[piece, GONE]:
        totals[COST] += REMOVED
        return
    half, mode = forms[form, WIDTH] / 2, pieces[piece, MODE]
    if mode == FIXED:
        totals[FLAWS] += _overlaps(site, x - half, x + half, home_y, home_y + forms[form, HEIGHT], False)
        _put(site, piece, form, x, home_y, home_y, False)
        return
    if mode == FREE and settings[MAY_NUDGE]:
        x = _aside(site, x, half, plan[piece, AIM_Y])
    sideways = abs(x - pieces[piece, HOME_X]) > _TOUCH
    swapped = form != pieces[piece, OWN_FORM]
    stays = mode == PINNED or not (settings[MAY_CLOSE] or swapped)
    rest = _skyline(site, x - half, x + half)
    for slot in range(2):
        if plan[piece, HAS_PROP + slot]:
            lift = 0 if slot else int(plan[piece, LIFT])
            rest = _prop(site, piece, x + plan[piece, PROP_AT + slot], lift, rest)
    bottom = home_y if stays or rest == -math.inf else rest
    if stays:
        totals[FLAWS] += _overlaps(
            site, x - half, x + half, bottom, bottom + forms[form, HEIGHT], mode == FREE
        )
    if bottom - rest > _DROP:
        totals[FLAWS] += 1 + min(bottom - rest, 1.0)
    _put(site, piece, form, x, bottom, rest, False)
    site.outcome[piece, X], site.outcome[piece, Y] = x, bottom
    across = x - pieces[piece, HOME_X]
    rise = bottom - home_y + (forms[form, HEIGHT] - forms[int(pieces[piece, OWN_FORM]), HEIGHT]) / 2
    distance = math.sqrt(across * across + rise * rise)
    displaced = 1.0 if distance > IN_PLACE - _TIGHT or swapped else 0.0
    totals[COST] += distance + DISPLACED * displaced + (NUDGED if sideways else 0.0) + forms[form, PRICE]


def _prop(site: Site, piece: int, x: float, lift: int, rest: float) -> float:
    """Set a prop under a piece. Returns the height at which that now rests."""
    half = site.forms[int(site.settings[FIRST_PROP]), WIDTH] / 2
    floor, form = _skyline(site, x - half, x + half), lift
    if not lift and 0 < rest - floor < (len(site.fills) - 1) * FILL_STEP:
        form = site.fills[int((rest - floor + _TOUCH) / FILL_STEP)]
    if not form or floor == -math.inf:
        site.totals[COST] += NUDGED  # so that the plan drops it
        return rest
    _put(site, piece, form, x, floor, floor, True)
    site.totals[COST] += site.forms[form, PRICE]
    return float(max(rest, floor + site.forms[form, HEIGHT]))


def _put(site: Site, piece: int, form: int, x: float, bottom: float, rest: float, is_prop: bool) -> None:
    laid, forms, row = site.laid, site.forms, int(site.totals[LAID])
    laid[row, LEFT], laid[row, RIGHT] = x - forms[form, WIDTH] / 2, x + forms[form, WIDTH] / 2
    laid[row, BOTTOM], laid[row, TOP], laid[row, REST] = bottom, bottom + forms[form, HEIGHT], rest
    laid[row, LAID_FORM], laid[row, OWNER], laid[row, IS_PROP] = form, piece, 1.0 if is_prop else 0.0
    laid[row, LOAD] = weight = forms[form, AREA] * site.pieces[piece, DENSITY]
    laid[row, MOMENT] = weight * (x + forms[form, CENTRE_X])
    laid[row, RAISED] = weight * (bottom + forms[form, CENTRE_Y])
    site.totals[LAID] += 1


def _skyline(site: Site, left: float, right: float) -> float:
    laid, highest = site.laid, site.settings[FLOOR]
    for row in range(int(site.totals[LAID])):
        if min(laid[row, RIGHT] - left, right - laid[row, LEFT]) > _TOUCH:
            highest = max(highest, laid[row, TOP])
    return float(highest)


def _overlaps(site: Site, left: float, right: float, bottom: float, top: float, with_all: bool) -> float:
    """The flaws of a piece that stays. Unless `with_all`, what cannot move either is no flaw of the plan."""
    laid, flaws = site.laid, 0.0
    for row in range(int(site.totals[LAID])):
        across = min(laid[row, RIGHT] - left, right - laid[row, LEFT])
        depth = min(across, laid[row, TOP] - bottom, top - laid[row, BOTTOM])
        if depth > _TIGHT:
            owner = int(laid[row, OWNER])
            at_home = abs(laid[row, BOTTOM] - site.pieces[owner, HOME_Y]) < _TOUCH and depth < _DROP
            if laid[row, IS_PROP] or ((with_all or site.pieces[owner, MODE] == FREE) and not at_home):
                flaws += 1 + min(depth, 1.0)
    return flaws


def _aside(site: Site, x: float, half: float, bottom: float) -> float:
    """The nearest place clear of the pieces that this one would leave sooner sideways than upwards."""
    laid, best, shortest = site.laid, x, _FURTHEST_PUSH
    for side in (-1.0, 1.0):
        at, clear = x, False
        while not clear and abs(at - x) < shortest:
            clear = True
            for row in range(int(site.totals[LAID])):
                across = min(laid[row, RIGHT] - at + half, at + half - laid[row, LEFT])
                if across > _TOUCH and laid[row, TOP] - bottom > max(_SHALLOW, across if at == x else 0.0):
                    at, clear = laid[row, RIGHT] + half if side > 0 else laid[row, LEFT] - half, False
        if at == x:
            return x
        if abs(at - x) < shortest:
            best, shortest = at, abs(at - x)
    return best


def _seat(site: Site, row: int, lower: int) -> tuple[float, float]:
    """From where to where the foot of one lies over the top of another."""
    laid, forms = site.laid, site.forms
    form, x = int(laid[row, LAID_FORM]), (laid[row, LEFT] + laid[row, RIGHT]) / 2
    start, end = x + forms[form, FOOT_FROM], x + forms[form, FOOT_TO]
    if lower == GROUND:
        return start, end
    form, x = int(laid[lower, LAID_FORM]), (laid[lower, LEFT] + laid[lower, RIGHT]) / 2
    return max(start, x + forms[form, TOP_FROM]), min(end, x + forms[form, TOP_TO])


def _pass_down(site: Site, row: int) -> float:
    """Share a load between the seats on either side of it. Returns the flaws, if it misses them."""
    laid, settings = site.laid, site.settings
    load, form = laid[row, LOAD], int(laid[row, LAID_FORM])
    at, height = laid[row, MOMENT] / load, laid[row, RAISED] / load
    foot = site.forms[form, FOOT_TO] - site.forms[form, FOOT_FROM]
    margin = min(settings[CAUTION] * (_EDGE + _SWAY * (height - laid[row, BOTTOM])), 0.35 * foot)
    laid[row, MARGIN] = margin
    none = GROUND - 1
    first, last, before, after, before_at, after_at = math.inf, -math.inf, none, none, -math.inf, math.inf
    for leaning in range(2):
        tight_from, tight_to = first, last
        for lower in range(GROUND, row):
            down = laid[row, REST] - (settings[FLOOR] if lower == GROUND else laid[lower, TOP])
            if not (_TIGHT < down <= settings[STEP_DOWN] if leaning else -_TIGHT <= down <= _TIGHT):
                continue
            start, end = _seat(site, row, lower)
            if end - start < min(NARROWEST_SEAT, foot / 2):
                continue
            if leaning and max(tight_from - start, end - tight_to) < _LEAN * down:
                continue
            first, last, middle = min(first, start), max(last, end), (start + end) / 2
            if before_at < middle <= at:
                before, before_at = lower, middle
            elif at < middle < after_at:
                after, after_at = lower, middle
        if first > last:
            return 2.0
        if first + margin <= at <= last - margin:
            site.totals[COST] += _LEANING * leaning
            break
    miss = max(first + margin - at, at - last + margin)
    if before != none and after != none:
        share = (at - before_at) / (after_at - before_at)
        _press(site, row, before, load * (1 - share), before_at, height)
        _press(site, row, after, load * share, after_at, height)
    else:
        _press(site, row, max(before, after), load, min(max(at, first), last), height)
    return 0.5 + min(_MISS * miss, 1.5) if miss > 0 else 0.0


def _press(site: Site, row: int, lower: int, force: float, at: float, height: float) -> None:
    seats, count = site.seats, int(site.totals[SEATS])
    seats[count, UPPER], seats[count, LOWER], seats[count, FORCE], seats[count, AT] = row, lower, force, at
    site.totals[SEATS] += 1
    if lower != GROUND:
        on_a_pig = site.pieces[int(site.laid[lower, OWNER]), IS_PIG] and not site.laid[lower, IS_PROP]
        if on_a_pig and site.laid[row, IS_PROP]:
            site.totals[COST] += _ON_A_PIG
        site.laid[lower, LOAD] += force
        site.laid[lower, MOMENT] += force * at
        site.laid[lower, RAISED] += force * height
