"""The site's live figures: pages of the viewer, and the plank of lesson 4."""

import html
import json
import tempfile
from collections.abc import Callable, Sequence
from pathlib import Path

from msgspec.structs import replace

import slingproof
from slingproof import Body, Box, Level, Shot

EXAMPLES = Path(__file__).parents[1] / "examples"

Game = tuple[Level, Sequence[Shot]]

_PLANK_STEPS = 16  # to either side of the table's edge
_PLANK_STEP = 0.05  # m


def _solved(level: Level) -> Game:
    shots = slingproof.solve(level).shots
    assert shots
    return level, shots


def _example(name: str, shots: str | None = None) -> Game:
    return slingproof.read_level(EXAMPLES / name), slingproof.read_shots(EXAMPLES / shots) if shots else ()


def _missing_ball() -> Game:
    reduction = slingproof.reduce("(x | y) & (~x | y)")
    bodies = tuple(body for body in reduction.level.bodies if body.id != "pos2-clause1-ball")
    return replace(reduction.level, bodies=bodies), reduction.shots([-1, 2])


def _counter() -> Game:
    problem = slingproof.parse_problem("abed", "forall a: a | ~a")
    return _solved(slingproof.reduce_variant("abed", problem).level)


GAMES: dict[str, Callable[[], Game]] = {
    "paper": lambda: _solved(slingproof.reduce(slingproof.read_formula(EXAMPLES / "paper.cnf")).level),
    "reduction": lambda: _solved(slingproof.reduce("(x | y) & (~x | y) & (x | ~y)").level),
    "tower": lambda: _example("tower.json", "tower-shots.json"),
    "missing-ball": _missing_ball,
    "overhang": lambda: _example("overhang.json"),
    "lean-to": lambda: _example("lean-to.json"),
    "three-blocks": lambda: _example("three-blocks.json"),
    "counter": _counter,
}


def pages() -> dict[str, str]:
    with tempfile.TemporaryDirectory() as folder:
        for name, game in GAMES.items():
            level, shots = game()
            slingproof.view(level, Path(folder, f"{name}.html"), shots, title=name)
        return {f"live/{file.name}": file.read_text(encoding="utf-8") for file in Path(folder).iterdir()}


def figure(name: str, caption: str, root: str) -> str:
    """`docs/site/live.js` and `plank.js` bring it to life."""
    words = html.escape(caption)
    if name == "plank":
        content = f'<div class="plank" data-verdicts="{html.escape(json.dumps(_plank_verdicts()))}"></div>'
    elif name in GAMES:
        address = f"{root}live/{name}.html"
        content = f'<iframe data-page="{address}" title="{words}" loading="lazy"></iframe>'
        words += f' <a href="{address}">Open it full size.</a>'
    else:
        raise ValueError(f"there is no live figure {name!r}")
    return f'<figure class="live">{content}<figcaption>{words}</figcaption></figure>'


def _plank_verdicts() -> list[tuple[float, str]]:
    """What `stability` says at each place of the slider."""
    table = Body(kind="terrain", x=-2, y=0.5, shape=Box(4, 1))
    places = [round(step * _PLANK_STEP, 2) for step in range(-_PLANK_STEPS, _PLANK_STEPS + 1)]
    levels = (Level(bodies=(table, Body(x=place, y=1.1, shape=Box(2, 0.2)))) for place in places)
    return [(place, slingproof.stability(level).verdict) for place, level in zip(places, levels, strict=True)]
