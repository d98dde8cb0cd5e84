"""Science Birds and two of its forks, as data for the simulator. A level names one of them in `game`.

Stored shots have to keep winning, so the figures under a name never change.
"""

import functools
from pathlib import Path
from typing import Literal, get_args

import msgspec

from birdsim.errors import InputError
from birdsim.games.rules import Rules

GameName = Literal["stock", "phy-q", "chatgpt4pcg"]
GAMES: tuple[GameName, ...] = get_args(GameName)

_RULES_OF = {"chatgpt4pcg": "stock"}  # that fork changes one block's size, and no rule


def game_named(name: str) -> GameName:
    """Raises `InputError`."""
    for game in GAMES:
        if game == str(name).strip().lower():
            return game
    raise InputError(f"there is no game {name!r:.40}; the games are: {', '.join(GAMES)}")


@functools.cache
def rules_of(game: GameName) -> Rules:
    text = Path(__file__).with_name(f"{_RULES_OF.get(game, game)}.json").read_bytes()
    return msgspec.json.decode(text, type=Rules)
