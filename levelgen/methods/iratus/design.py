"""One level, from its structures to the kinds of its birds."""

from random import Random

from msgspec.structs import replace

from birdsim.games import GameName
from birdsim.level import Level
from levelgen.methods.iratus.birds import flock, scores
from levelgen.methods.iratus.layout import lay_out
from levelgen.methods.iratus.loads import add_irregular, add_pigs, add_tnt
from levelgen.methods.iratus.materials import paint, paths_to
from levelgen.methods.iratus.parameters import MOST_BIRDS, Parameters
from levelgen.methods.iratus.protection import protect
from levelgen.seating import finished

_PLENTY = 8  # birds


def design(parameters: Parameters, rng: Random, game: GameName = "stock") -> tuple[Level, dict[str, object]]:
    """The level and facts about it. Unless `birds` is set, it has birds to spare. Raises `Rejected`."""
    site = lay_out(parameters, rng)
    floating = sum(structure.floating for structure in site.structures)
    facts: dict[str, object] = {"ground_structures": len(site.structures) - floating, "platforms": floating}
    add_pigs(site, parameters.pigs[0], rng.randint(*parameters.pigs), rng)
    weak, protected = protect(site, parameters, rng)
    add_tnt(site, weak, parameters)
    add_irregular(site, parameters, rng)
    paths = paths_to(site, site.pigs + site.crates)
    paint(site, paths, parameters, rng)
    wanted = scores(paths[: len(site.pigs)], list(site.materials.values()))
    ratio = [score * weight for score, weight in zip(wanted, parameters.bird_types, strict=True)]
    birds = flock(
        ratio if any(ratio) else parameters.bird_types, parameters.birds or _most_birds(len(site.pigs)), rng
    )
    facts |= {"weak_points": len(weak), "protected": dict(protected)}
    return finished(replace(site.level(), birds=tuple(birds)), game), facts


def _most_birds(pigs: int) -> int:
    """A level that needs more than these is no fun."""
    return min(pigs + 1, max(_PLENTY, pigs * 2 // 3), MOST_BIRDS)
