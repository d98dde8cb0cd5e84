"""Signs that a file which names no game was made for a fork, whose blocks have other sizes."""

import numpy as np

from birdsim.games import GAMES, GameName
from birdsim.level import Level
from birdsim.physics.scene import extent
from birdsim.physics.solid import form_of, pose_of
from birdsim.science_birds.conversion import in_game
from birdsim.science_birds.extras import CAMERA, extras_of
from birdsim.science_birds.figures import parsed

_MOST_BODIES = 300
_OVERLAP, _GAP = 0.004, 0.03  # m between a block and what it rests on; the game's skins take 0.02
_FEW_REST = 0.5  # a share of the blocks


def likely_fork(level: Level) -> tuple[GameName, str] | None:
    """The fork, and what points to it."""
    game = _by_camera({section.tag: section.attributes for section in extras_of(level).sections})
    if game and in_game(level, game).bodies != level.bodies:
        return game, "it has the camera that the tools of that fork write"
    if len(level.bodies) <= _MOST_BODIES and _resting(level) <= _FEW_REST:
        for game in GAMES[1:]:
            if _resting(in_game(level, game)) == 1:
                return game, "its blocks rest on each other only at that fork's sizes"
    return None


def _by_camera(sections: dict[str, dict[str, str]]) -> GameName | None:
    x, y, least, most = (parsed(sections.get("Camera", {}).get(name, "")) or 0.0 for name in CAMERA)
    if "Score" in sections:
        return "phy-q" if (least, most) == (25, 35) else None
    return "chatgpt4pcg" if (x, y, round(most - least, 3)) == (2, 0, 5) else None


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
