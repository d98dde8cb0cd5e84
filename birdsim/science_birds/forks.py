"""Signs that a file which names no game was made for a fork, whose blocks have other sizes."""

import numpy as np

from birdsim.games import GAMES, GameName
from birdsim.level import Level
from birdsim.physics.scene import extent
from birdsim.physics.solid import form_of, pose_of
from birdsim.science_birds.conversion import in_game
from birdsim.science_birds.extras import extras_of
from birdsim.science_birds.figures import parsed

_PHY_Q_CAMERA = {"minWidth": 25, "maxWidth": 35}  # with a <Score>, as its level editor writes them
_MOST_BODIES = 300
_OVERLAP, _GAP = 0.004, 0.03  # m between a block and what it rests on; the game's skins take 0.02
_MOST_REST, _FEW_REST = 0.9, 0.6  # shares of the blocks


def likely_fork(level: Level) -> tuple[GameName, str] | None:
    """The fork, and what points to it."""
    sections = {section.tag: section.attributes for section in extras_of(level).sections}
    camera = {name: parsed(sections.get("Camera", {}).get(name, "")) for name in _PHY_Q_CAMERA}
    if "Score" in sections and camera == _PHY_Q_CAMERA:
        return "phy-q", "it has the camera and the score of that fork's editor"
    if len(level.bodies) <= _MOST_BODIES and (resting := _resting(level)) < 1:
        for game in GAMES[1:]:
            there = _resting(in_game(level, game))
            if there > resting and (there == 1 or (there >= _MOST_REST and resting <= _FEW_REST)):
                return game, "its blocks rest on each other only at that fork's sizes"
    return None


def _resting(level: Level) -> float:
    """The share of the blocks that lie just on the ground or on another body, by their bounding boxes."""
    blocks = np.array([body.kind == "block" for body in level.bodies])
    if blocks.sum() < 2:
        return 1.0
    boxes = np.array([extent(form_of(body.shape), pose_of(body)) for body in level.bodies])
    floors = np.vstack([boxes, (-np.inf, -np.inf, np.inf, level.ground or 0.0)])
    left, bottom, right, _ = boxes[blocks].T[:, :, None]
    gaps = bottom - floors[:, 3]
    rests = (left < floors[:, 2]) & (right > floors[:, 0]) & (gaps > -_OVERLAP) & (gaps < _GAP)
    return float(rests.any(axis=1).mean())
