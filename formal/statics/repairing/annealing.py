"""Simulated annealing over the plans of `laying`, for the cheapest that has no flaw.

Which piece lies on which is a choice among very many, and once the loads may change too, the equilibrium is
not linear in the places. So this search chooses, and `nudging` then finds the best places by an LP.

Numba renews its cached code when this file changes, so touch it after a change to `laying` or to the costs.
"""

import math
from typing import NamedTuple

import numpy as np

from birdsim.errors import Deadline
from formal import jit
from formal.jit import Array
from formal.statics.repairing import laying
from formal.statics.repairing.laying import (
    AIM_X,
    AIM_Y,
    BLAME,
    COST,
    FIRST_PROP,
    FLAWS,
    FORM,
    FORMS,
    FREE,
    GONE,
    HAS_PROP,
    HEIGHT,
    HOME_X,
    HOME_Y,
    LIFT,
    MAY_NUDGE,
    MODE,
    OWN_FORM,
    PLAN_COLUMNS,
    PRICE,
    PROP_AT,
    REMOVABLE,
    WIDTH,
    Site,
    X,
    Y,
    weigh,
)

_HOTTEST, _COLDEST = 0.3, 0.015
_FIRST_FINE, _LAST_FINE = 1.0, 8.0  # the cost of a flaw
_MODULUS, _MULTIPLIER = 2**31 - 1, 48271  # Park and Miller's generator, which is the same when compiled
_CHANCE, _STEP, _STEPS = range(3)  # of `_Search.counts`
_COST, _FLAWS, _BEST = range(3)  # of `_Search.values`


class _Search(NamedTuple):
    plan: Array
    trial: Array
    best: Array
    outcome: Array  # of `plan`
    changeable: Array  # the pieces that are not fixed
    counts: Array
    values: Array


def anneal(site: Site, steps: int, seed: int, deadline: Deadline) -> bool:
    """Whether a plan without a flaw was found. The site is then laid by the cheapest."""
    plan = np.zeros((len(site.pieces), PLAN_COLUMNS))
    plan[:, [AIM_X, AIM_Y, FORM]] = site.pieces[:, [HOME_X, HOME_Y, OWN_FORM]]
    search = _Search(
        plan,
        plan.copy(),
        plan.copy(),
        np.zeros_like(site.outcome),
        np.flatnonzero(site.pieces[:, MODE] != laying.FIXED),
        np.array([1 + (seed * 1_000_003 + 12_345) % (_MODULUS - 1), 0, steps], dtype=np.int64),
        np.full(3, math.inf),
    )
    jit.expect(steps * len(plan) ** 2)
    while jit.run(_steps, deadline, site, search, check_bounds=False):
        pass
    return bool(search.values[_BEST] < math.inf) and weigh(site, search.best, math.inf)


def _steps(site: Site, search: _Search, budget: int) -> int:
    """How many steps are left."""
    counts, values, totals = search.counts, search.values, site.totals
    while budget > 0 and counts[_STEP] < counts[_STEPS]:
        budget -= len(site.order) * (len(site.order) + PLAN_COLUMNS)
        done = counts[_STEP] / counts[_STEPS]
        heat = _HOTTEST * math.exp(done * math.log(_COLDEST / _HOTTEST))
        fine = _FIRST_FINE + (_LAST_FINE - _FIRST_FINE) * done * done
        _copy(search.plan, search.trial, PLAN_COLUMNS)
        if counts[_STEP]:
            piece = _chosen(search)
            for _ in range(1 if _chance(search) < 0.75 else 2):
                while not _change(site, search, piece):
                    pass
                piece = _near(site, search, piece)
        counts[_STEP] += 1
        limit = values[_COST] + fine * values[_FLAWS] - heat * math.log(_chance(search))
        if weigh(site, search.trial, limit) and totals[COST] + fine * totals[FLAWS] <= limit:
            values[_COST], values[_FLAWS] = totals[COST], totals[FLAWS]
            _copy(search.trial, search.plan, PLAN_COLUMNS)
            _copy(site.outcome, search.outcome, BLAME + 1)
            if not totals[FLAWS] and totals[COST] < values[_BEST]:
                values[_BEST] = totals[COST]
                _copy(search.plan, search.best, PLAN_COLUMNS)
    return int(counts[_STEPS] - counts[_STEP])


def _chosen(search: _Search) -> int:
    """Half the time, the worst of three."""
    piece = search.changeable[_below(search, len(search.changeable))]
    for _ in range(2 if _chance(search) < 0.5 else 0):
        other = search.changeable[_below(search, len(search.changeable))]
        if search.outcome[other, BLAME] > search.outcome[piece, BLAME]:
            piece = other
    return int(piece)


def _near(site: Site, search: _Search, piece: int) -> int:
    """The nearest of a few others."""
    nearest, least = piece, math.inf
    for _ in range(2 + len(search.changeable) // 4):
        other = search.changeable[_below(search, len(search.changeable))]
        own, its = int(search.plan[piece, FORM]), int(search.plan[other, FORM])
        across = abs(search.outcome[piece, X] - search.outcome[other, X])
        across -= (site.forms[own, WIDTH] + site.forms[its, WIDTH]) / 2
        up = search.outcome[other, Y] - search.outcome[piece, Y]
        distance = max(across, 0.0) + max(up - site.forms[own, HEIGHT], -up - site.forms[its, HEIGHT], 0.0)
        if other != piece and distance < least:
            nearest, least = other, distance
    return int(nearest)


def _change(site: Site, search: _Search, piece: int) -> bool:
    """Change the trial plan at random. False if the kind of change that was drawn is not allowed."""
    pieces, trial, draw = site.pieces, search.trial, _chance(search)
    free = pieces[piece, MODE] == FREE
    if draw < 0.45:
        if not (free and site.settings[MAY_NUDGE]):
            return False
        _shift(site, search, piece)
    elif draw < 0.53:
        trial[piece, AIM_Y] = pieces[piece, HOME_Y] + (_jitter(search) if free else 0.0)
    elif draw < 0.6:
        for column in range(PLAN_COLUMNS):
            trial[piece, column] = 0.0
        trial[piece, AIM_X], trial[piece, AIM_Y] = pieces[piece, HOME_X], pieces[piece, HOME_Y]
        trial[piece, FORM] = pieces[piece, OWN_FORM]
    elif draw < 0.92:
        if site.settings[FIRST_PROP] == len(site.forms):
            return False
        _change_props(site, search, piece)
    elif draw < 0.97:
        if pieces[piece, FORMS] == 1:
            return False
        trial[piece, FORM] = pieces[piece, OWN_FORM] + _below(search, int(pieces[piece, FORMS]))
    else:
        if not pieces[piece, REMOVABLE]:
            return False
        trial[piece, GONE] = 1 - trial[piece, GONE]
    return True


def _shift(site: Site, search: _Search, piece: int) -> None:
    """Sideways: a little, back home, into line with a neighbour, or with the whole pile that it is in."""
    trial, outcome, draw = search.trial, search.outcome, _chance(search)
    x, half = outcome[piece, X], site.forms[int(trial[piece, FORM]), WIDTH] / 2
    if draw < 0.45:
        trial[piece, AIM_X] = x + _jitter(search)
    elif draw < 0.6:
        trial[piece, AIM_X] = site.pieces[piece, HOME_X]
    elif draw < 0.8:
        other = _near(site, search, piece)
        reach = site.forms[int(trial[other, FORM]), WIDTH] / 2
        offset = (0.0, reach - half, reach + half, reach - 0.05)[_below(search, 4)]
        trial[piece, AIM_X] = outcome[other, X] + (offset if x > outcome[other, X] else -offset)
    else:
        step, with_lower = _jitter(search) / 2, _chance(search) < 0.5
        for place in range(len(search.changeable)):
            other = search.changeable[place]
            in_pile = abs(outcome[other, X] - x) < half + 0.05 and site.pieces[other, MODE] == FREE
            if in_pile and (with_lower or outcome[other, Y] >= outcome[piece, Y]):
                trial[other, AIM_X] = outcome[other, X] + step


def _change_props(site: Site, search: _Search, piece: int) -> None:
    """Take a prop away, move it, or set a new one, which fills the space or lifts the piece to its home."""
    trial, forms, draw, slot = search.trial, site.forms, _chance(search), _below(search, 2)
    first = int(site.settings[FIRST_PROP])
    reach = max(forms[int(trial[piece, FORM]), WIDTH] - forms[first, WIDTH], 0.0) / 2 + 0.06
    if trial[piece, HAS_PROP + slot] and draw < 0.6:
        trial[piece, HAS_PROP + slot] = 1.0 if draw < 0.4 else 0.0
        at = trial[piece, PROP_AT + slot] + _jitter(search)
        trial[piece, PROP_AT + slot] = min(max(at, -reach), reach)
        return
    trial[piece, HAS_PROP + slot] = 1.0
    trial[piece, PROP_AT + slot] = at = reach * (2 * _chance(search) - 1) if _chance(search) < 0.7 else 0.0
    if slot:
        return
    floor, home = site.settings[laying.FLOOR], site.pieces[piece, HOME_Y]
    for other in range(len(site.pieces)):
        form = int(trial[other, FORM])
        top = search.outcome[other, Y] + forms[form, HEIGHT]
        across = abs(search.outcome[other, X] - search.outcome[piece, X] - at)
        if other != piece and top < home and across < (forms[form, WIDTH] + forms[first, WIDTH]) / 2:
            floor = max(floor, top)
    lift, least, wanted = 0, math.inf, home - floor + 0.25 * (2 * _chance(search) - 1)
    for form in range(first, len(forms) if _chance(search) < 0.8 else first):
        badness = forms[form, PRICE] + 4 * abs(forms[form, HEIGHT] - wanted)
        if badness < least:
            lift, least = form, badness
    trial[piece, LIFT] = lift


def _copy(source: Array, target: Array, columns: int) -> None:
    for row in range(len(source)):
        for column in range(columns):
            target[row, column] = source[row, column]


def _chance(search: _Search) -> float:
    """Between 0 and 1, and neither."""
    search.counts[_CHANCE] = search.counts[_CHANCE] * _MULTIPLIER % _MODULUS
    return float(search.counts[_CHANCE] / _MODULUS)


def _below(search: _Search, count: int) -> int:
    return int(_chance(search) * count)


def _jitter(search: _Search) -> float:
    """In metres: mostly a few centimetres, and now and then far."""
    return (2 * _chance(search) - 1) * (0.03, 0.08, 0.15, 0.15, 0.3, 0.3, 0.8, 3.0)[_below(search, 8)]
