"""The birds of a level as solids, with what a tap turns them into: a blue bird's parts, a white one's egg."""

from msgspec.structs import replace

from birdsim.games.rules import Projectile
from birdsim.level import Bird, Level, Material
from birdsim.physics import rules
from birdsim.physics.solid import Form, Solid, form_of
from birdsim.powers import Species
from birdsim.shapes import Circle

_RED = Species(rules.BIRD_SHAPE.radius, rules.BIRD_MATERIAL.density)


def species_of(level: Level, bird: Bird) -> Species:
    """In a game, the radius is half the width of the bird's outline."""
    species: Species = _RED if bird == "red" else getattr(level.all_powers, bird)
    if not level.rules:
        return species
    return replace(species, radius=width_of(form_of(level.rules.birds[bird].shape)) / 2)


def width_of(form: Form) -> float:
    across = [x for x, _ in form.corners] or [-form.outer, form.outer]
    return max(across) - min(across)


def brood(level: Level, index: int) -> list[Solid]:
    """The bird of this index, and then its offspring. They start in one place, so they never collide."""
    bird, powers, game, name = level.birds[index], level.all_powers, level.rules, f"bird-{index + 1}"
    species, group = species_of(level, bird), index + 1 if bird in ("blue", "white") else 0

    def solid(name: str, disc: Species, own: Projectile | None) -> Solid:
        if own is None:
            material = replace(rules.BIRD_MATERIAL, density=disc.density)
            return Solid(name, "bird", form_of(Circle(disc.radius)), material, group, disc.damage)
        form = form_of(own.shape)
        material = Material(own.mass * own.dynamics.gravity / form.area, own.friction, own.restitution)
        return Solid(name, "bird", form, material, group, disc.damage, own.dynamics)

    names = [name]
    if bird == "blue":
        names += (f"{name}.{part + 1}" for part in range(1, len(powers.blue.spread)))
    solids = [solid(each, species, game.birds[bird] if game else None) for each in names]
    if bird == "white":
        egg = Species(powers.white.egg_radius, powers.white.egg_density)
        solids.append(solid(f"{name}.egg", egg, game.egg if game else None))
    return solids
