"""The least sideways moves that keep an arrangement in equilibrium, by an LP.

Each piece keeps its height, its seats, and the force on each seat. The moments are then linear in the places.
"""

import math
from collections import defaultdict

import numpy as np

from birdsim.errors import Deadline
from formal.or_tools.lp import Vector
from formal.or_tools.mip import Model
from formal.statics.repairing import laying as at
from formal.statics.repairing.edits import IN_PLACE
from formal.statics.repairing.laying import Site

_PROP = 0.01  # the cost of moving a prop, against that of moving a piece
_HOME = 100.0  # likewise, of moving a piece that is at home: it would be one more edit
_TOUCH = 1e-6  # m


def places_in(site: Site) -> Vector:
    """The middle of each row of `site.laid`."""
    laid = site.laid[: int(site.totals[at.LAID])]
    return np.asarray((laid[:, at.LEFT] + laid[:, at.RIGHT]) / 2)


def least_nudges(site: Site, deadline: Deadline) -> Vector | None:
    """New `places_in` a site that is laid without a flaw. The LP's variables are the shifts to them."""
    model, places = Model(), places_in(site)
    laid = site.laid[: len(places)]
    shifts = [_shift(model, site, row, x) for row, x in enumerate(places.tolist())]
    moments: dict[int, dict[int, float]] = defaultdict(dict)
    for upper, lower, force, x in site.seats[: int(site.totals[at.SEATS])].tolist():
        point = model.variable(-math.inf)  # the shift of the force
        moments[int(upper)][point] = -force
        moments[int(lower)][point] = force
        for row, ends in (int(upper), (at.FOOT_FROM, at.FOOT_TO)), (int(lower), (at.TOP_FROM, at.TOP_TO)):
            if row != at.GROUND:
                start, end = places[row] + site.forms[int(laid[row, at.LAID_FORM]), ends]
                margin = laid[int(upper), at.MARGIN]
                room = min(0.0, start + margin - x), max(0.0, end - margin - x)
                model.require({point: 1.0, shifts[row]: -1.0}, *room)
    for row, (form, owner) in enumerate(laid[:, [at.LAID_FORM, at.OWNER]].astype(int).tolist()):
        if site.pieces[owner, at.MODE] != at.FIXED:
            weight = site.forms[form, at.AREA] * site.pieces[owner, at.DENSITY]
            model.require({**moments[row], shifts[row]: weight}, 0.0, 0.0)
    left, right, bottom, top = laid[:, [at.LEFT, at.RIGHT, at.BOTTOM, at.TOP]].T
    beside = (np.minimum.outer(top, top) - np.maximum.outer(bottom, bottom) > _TOUCH) & np.less.outer(
        places, places
    )
    for a, b in np.argwhere(beside).tolist():
        model.require({shifts[a]: 1.0, shifts[b]: -1.0}, greatest=max(0.0, left[b] - right[a]))
    values = model.minimise(deadline)
    return None if values is None else places + values[shifts]


def _shift(model: Model, site: Site, row: int, x: float) -> int:
    piece, is_prop = site.pieces[int(site.laid[row, at.OWNER])], site.laid[row, at.IS_PROP]
    if not is_prop and (piece[at.MODE] != at.FREE or not site.settings[at.MAY_NUDGE]):
        return model.variable(0.0, 0.0)
    home = 0.0 if is_prop else piece[at.HOME_X] - x
    reach, rise = math.inf, site.laid[row, at.BOTTOM] - piece[at.HOME_Y]
    if not is_prop and math.hypot(home, rise) < IN_PLACE:
        reach = max(abs(home), math.sqrt(IN_PLACE**2 - rise**2) - 1e-3)
    shift = model.variable(home - reach, home + reach)
    distance = model.variable(cost=_PROP if is_prop else 1.0 if abs(home) > _TOUCH else _HOME)
    model.require({distance: 1.0, shift: -1.0}, least=-home)
    model.require({distance: 1.0, shift: 1.0}, least=home)
    return shift
