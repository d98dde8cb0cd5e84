"""The same level in another game."""

from collections.abc import Iterable

from birdsim.errors import InputError
from birdsim.games import GameName, game_named
from birdsim.level import Body, Level, Shot, Slingshot, game_of
from birdsim.science_birds.catalogue import Catalogue, level_materials, read_catalogue
from birdsim.science_birds.extras import extras_of, screens_of
from birdsim.science_birds.recognition import recognise


def in_game(level: Level, game: str) -> Level:
    """Give a level the rules, the gravity and the slingshot of Science Birds, or of a fork.

    If it is made of one game's objects, they take the shapes and materials that they have in the other.
    Otherwise its shapes stay, as do the materials that it defines itself.

    Args:
        level: The level.
        game: `stock`, `phy-q` or `chatgpt4pcg`.

    Returns:
        The level in that game.

    Raises:
        InputError: For an unknown game.

    Examples:
        >>> import slingproof
        >>> level = slingproof.game_level([slingproof.game_body("RectSmall")])
        >>> slingproof.in_game(level, "phy-q").bodies[0].shape
        Box(width=0.7636, height=0.184)
    """
    if level.game == game_named(game):
        return level
    old, new = read_catalogue(game=level.game), read_catalogue(game=game)
    usual = level_materials(old)
    own = {name: material for name, material in level.materials.items() if material != usual.get(name)}
    is_the_games = usual.keys() <= level.materials.keys()
    screens = screens_of(extras_of(level))
    return level.replace(
        game=new.game,
        edge=level.edge if level.game or screens is None else new.edge(screens),
        gravity=new.level_gravity,
        slingshot=Slingshot(level.slingshot.x, level.slingshot.y, new.launch.max_speed),
        materials={**level_materials(new), **own},
        bodies=[_reshaped(body, old, new) for body in level.bodies] if is_the_games else level.bodies,
    )


def as_played(level: Level, shots: Iterable[Shot]) -> Level:
    """The level in the game that the shots were found in, unless it names one itself."""
    return as_recorded(level, game_of(shots))


def as_recorded(level: Level, game: GameName | None) -> Level:
    """The level in the game that its evidence records, unless it names one itself."""
    return in_game(level, game) if game and not level.game else level


def _reshaped(body: Body, old: Catalogue, new: Catalogue) -> Body:
    try:
        match = recognise(body, old)
    except InputError:
        return body
    if body.kind == "terrain" or match.reshaped:
        return body
    pieces = {name: pig.shape for name, pig in new.pigs.items()} if body.kind == "pig" else new.blocks
    shape = new.tnt.shape if body.kind == "tnt" else pieces[match.type]
    return body.replace(shape=shape, angle=body.angle + match.turn)
