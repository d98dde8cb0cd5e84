"""The experiments: let the level stand, fire into each well, fire twice, and play whole assignments."""

import functools
import random
from collections.abc import Callable, Iterable, Sequence
from typing import NamedTuple

from msgspec.structs import replace

from birdsim.contacts.finder import find_contacts
from birdsim.errors import Deadline
from birdsim.executor import Executor
from birdsim.level import Level, Shot
from birdsim.physics.engines.world import DEFAULT_ENGINE
from birdsim.physics.outcome import State
from birdsim.physics.rules import SLOP
from birdsim.physics.scene import Scene
from birdsim.physics.trials import SharedScene, Trial, TrialResult, run_trial
from birdsim.physics.turn import settle
from birdsim.survey.drift import unsettled
from birdsim.survey.shelter import exposed
from reductions.verification.choices import exclusions, suspect_pairs
from reductions.verification.evidence import Composition, Entrance, Observation, Run, Survey
from reductions.verification.experiments.aiming import Aim, aims, aims_at

_BIRDS_FOR_A_PAIR = ("red", "red")
_LEAST_GAMES, _LEAST_SHOTS = 3, 20  # sampled by default


class Composed(NamedTuple):
    composition: Composition
    # For each entrance, a number for each gadget that its balls pass near. It only plans work.
    haunts: tuple[frozenset[int], ...] = ()


# Takes a level that stands, and a seed. It knows the gadgets, so it is passed in from outside this package.
Composer = Callable[[Scene, int, Deadline], Composed]


class Lab:
    """A level that has been left to settle. Every experiment starts from there."""

    def __init__(
        self, level: Level, runner: Executor, deadline: Deadline, engine: str = DEFAULT_ENGINE
    ) -> None:
        self._birds = len(level.birds)
        self._runner, self._deadline = runner, deadline
        # Annotations go, so that nothing can rest on them. A second bird is lent to a level with only one.
        birds = level.birds if self._birds > 1 else (*level.birds, *_BIRDS_FOR_A_PAIR[self._birds :])
        self.scene = Scene(replace(level, annotations={}, birds=birds), engine)
        self._order = {body.id: index for index, body in enumerate(level.bodies)}
        self._pigs = frozenset(level.pigs)
        self._settled = settle(self.scene, deadline)
        self.start = self._settled.state
        self.ends: dict[Shot, State] = {}  # of the probes, once they have been fired
        # Terrain shelters from red birds only: a blue one is smaller, and a blast goes through it.
        movable = (level.bodies[key].id for key in self.scene.movable)
        self._exposed = tuple(exposed(self.scene) if level.is_plain else movable)
        self.aims: list[Aim] = []  # once the entrances have been looked for

    def observe(self) -> Observation:
        """Find the entrances, what each kills, and what a second bird does after a first."""
        survey = self.survey
        probes = self._probe()
        entrances = tuple(entrance for entrance, _ in probes)

        pairs = [(a, b) for a, b in suspect_pairs(entrances) if entrances[a].at_rest]
        seconds = self.run("Second birds", [Trial(probes[a][1].end, (entrances[b].shot,)) for a, b in pairs])
        runs = tuple(
            Run((a, b), (entrances[a].kills, self._listed(second.killed[0])), second.at_rest)
            for (a, b), second in zip(pairs, seconds, strict=True)
        )
        return Observation(survey, entrances, runs)

    def compose(self, composer: Composer, seed: int) -> Composed:
        composition, haunts = composer(self.scene, seed, self._deadline)
        return Composed(replace(composition, seed=seed), haunts)

    def infer(self, composition: Composition) -> Observation | None:
        """The observation without probes; None unless each entrance's bird strikes what it should."""
        mouths = [(wiring.x, wiring.y) for wiring in composition.entrances]
        self.aims = aims_at(mouths, self.scene, self.start, frozenset(self._exposed), self._deadline)
        if not composition.fits or len(self.aims) != len(mouths):
            return None
        entrances = []
        for aim, wiring in zip(self.aims, composition.entrances, strict=True):
            if aim.shot != wiring.shot or not aim.struck or not aim.struck <= set(wiring.moves):
                return None
            unbroken = self._listed(set(wiring.moves).intersection(self._exposed) - aim.broken)
            entrances.append(Entrance(*aim.mouth, aim.shot, wiring.kills, wiring.moves, True, unbroken))
        return Observation(self.survey, tuple(entrances), pairs=(), probed=False)

    @functools.cached_property
    def survey(self) -> Survey:
        settled = self._settled
        return Survey(
            birds=self._birds,
            pigs=self._listed(self._pigs - settled.killed),
            overlaps=find_contacts(self.scene.level, SLOP).overlaps(),
            moved=self._listed(unsettled(self.scene, settled)),
            at_rest=settled.at_rest,
            exposed=self._exposed,
        )

    def _probe(self) -> list[tuple[Entrance, TrialResult]]:
        """Fire one bird into each well, and keep those that set something off."""
        if self._settled.at_rest:
            self.aims = aims(self.scene, self.start, frozenset(self._exposed), self._deadline)
        results = self.run("Probing", [Trial(self.start, (aim.shot,)) for aim in self.aims])
        probes = []
        for aim, result in zip(self.aims, results, strict=True):
            if result.moved:
                self.ends[aim.shot] = result.end
                kills, moves = self._listed(result.killed[0]), self._listed(result.moved - self._pigs)
                gone = {name for name in aim.broken if self.key(name) not in result.end.poses}
                unbroken = self._listed(set(moves).intersection(self._exposed) - gone)
                probes.append(
                    (Entrance(*aim.mouth, aim.shot, kills, moves, result.at_rest, unbroken), result)
                )
        return probes

    def play(self, observation: Observation, games: Sequence[tuple[int, ...]]) -> tuple[Run, ...]:
        """Play each list of entrances as one game."""
        results = self.run("Replaying", [Trial(self.start, observation.shots(game)) for game in games])
        return tuple(
            Run(game, tuple(map(self._listed, result.killed)), result.at_rest)
            for game, result in zip(games, results, strict=True)
        )

    def run(self, name: str, trials: list[Trial]) -> list[TrialResult]:
        return self._runner(
            name, functools.partial(run_trial, SharedScene(self.scene), self._deadline), trials
        )

    def key(self, name: str) -> int:
        """The simulator's key for a body's id."""
        return self._order[name]

    def _listed(self, ids: Iterable[str]) -> tuple[str, ...]:
        return tuple(sorted(ids, key=self._order.__getitem__))


def random_games(observation: Observation, count: int | None, seed: int) -> list[tuple[int, ...]]:
    """Entrances in random order, as many as do not exclude each other and have a bird: random assignments."""
    rng = random.Random(seed)
    rivals = exclusions(observation)
    if count is None:
        count = max(_LEAST_GAMES, 2 * _LEAST_SHOTS // max(len(rivals), 2))
    games = []
    for _ in range(count):
        game: list[int] = []
        for index in rng.sample(range(len(rivals)), len(rivals)):
            if rivals[index].isdisjoint(game):
                game.append(index)
        games.append(tuple(game[: observation.survey.birds]))
    return games
