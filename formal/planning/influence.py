"""A guess at which pigs die when a body is hit, from the support graph. It only steers the search."""

import numpy as np

from birdsim.ballistics.sight import Floats
from birdsim.contacts.finder import find_contacts
from birdsim.physics.birds.blasts import strength
from birdsim.physics.rules import NEAREST_BLAST
from birdsim.physics.scene import Scene
from birdsim.powers import Blast
from era.support.removal import Removal
from era.support.support_contacts import SupportContacts, reached

_FALLS = 0.55  # the pig falls without the body, which is a weak point
_SUPPORTS = 0.3
_NEAR, _NEAR_RANGE = 0.3, 1.5  # at no distance, and the metres over which that shrinks by e
_AFAR, _AFAR_RANGE = 0.06, 5.0  # the same, for what may roll, fly or topple there
_UNDER_TNT = 0.4  # of what the TNT itself would do


class Influence:
    """Arrays here have one entry for each pig, in the order of the level, from 0 to 1."""

    def __init__(self, scene: Scene, damage: list[float]) -> None:
        """`damage` is what each body has taken so far."""
        bodies, self._game = scene.level.bodies, scene.game
        self.pigs = [key for key in scene.movable if bodies[key].kind == "pig"]
        healths = (scene.solids[key].material.health for key in range(len(bodies)))
        self.life = np.array([np.inf if health is None else health for health in healths]) - damage
        centres = np.array([complex(pose.x, pose.y) for pose in scene.poses])
        self._places, self._lives = centres[self.pigs], np.maximum(self.life[self.pigs], 1e-3)
        distance = np.abs(centres[:, None] - self._places)
        self.of_hit: Floats = _NEAR * np.exp(-distance / _NEAR_RANGE) + _AFAR * np.exp(
            -distance / _AFAR_RANGE
        )

        supports = SupportContacts(find_contacts(scene.level))
        removal = Removal(supports)
        carriers: dict[int, list[int]] = {}
        for column, pig in enumerate(self.pigs):
            for key in reached(supports.below, {pig}) - supports.fixed:
                carriers.setdefault(key, []).append(column)
        for key, columns in carriers.items():
            falling = set(removal.falls([key]))
            for column in columns:
                chance = _FALLS if self.pigs[column] in falling else _SUPPORTS
                self.of_hit[key, column] = max(self.of_hit[key, column], chance)

        self._crates = [key for key in scene.movable if bodies[key].kind == "tnt"]
        self._crate_places = centres[self._crates]
        for crate in self._crates:
            self._raise(crate, self._direct(centres[crate], scene.level.all_powers.tnt))
            for key in reached(supports.below, {crate}) - supports.fixed - {crate}:
                self._raise(key, _UNDER_TNT * self.of_hit[crate])
        for column, pig in enumerate(self.pigs):
            self.of_hit[pig, column] = 1.0

    def of_blast(self, x: float, y: float, blast: Blast) -> Floats:
        chances = self._direct(complex(x, y), blast)
        for crate, place in zip(self._crates, self._crate_places, strict=True):
            if self._harm(blast, abs(place - complex(x, y))) > self.life[crate]:
                chances = np.maximum(chances, self.of_hit[crate])
        return chances

    def of_landing(self, x: float, y: float) -> Floats:
        """Of a bird that meets terrain here, and may slide or drop from there to what is lower."""
        offset = self._places - complex(x, y)
        distance = np.hypot(offset.real, np.where(offset.imag < 0, offset.imag / 3, offset.imag * 2))
        chances: Floats = _NEAR / 2 * np.exp(-distance / _NEAR_RANGE) + _AFAR / 2 * np.exp(
            -distance / _AFAR_RANGE
        )
        return chances

    def _direct(self, centre: complex, blast: Blast) -> Floats:
        distance = np.maximum(np.abs(self._places - centre), 0.1)
        kills = (distance <= blast.radius) & (
            np.array([self._harm(blast, each) for each in distance]) > self._lives
        )
        return np.where(kills, 0.95, 0.8 * np.exp(-distance / (1.2 * blast.radius)))

    def _harm(self, blast: Blast, distance: float) -> float:
        return strength(self._game, blast, max(distance, NEAREST_BLAST))[0]

    def _raise(self, key: int, chances: Floats) -> None:
        self.of_hit[key] = np.maximum(self.of_hit[key], chances)
