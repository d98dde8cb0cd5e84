"""The turns that a page can show. They form a tree: each follows its parent, and the settling is the root.

Every turn is filmed from the very state that its parent left, so any branch is a game that was really played.
"""

from collections.abc import Sequence

import numpy as np

from birdsim.errors import NEVER, Deadline
from birdsim.executor import Progress
from birdsim.files.document import to_plain
from birdsim.level import Shot
from birdsim.physics.scene import Scene
from slingproof.recording.budget import TooLong, may_go_on
from slingproof.recording.filming import MAX_SAMPLES, Recording, film_settling, film_shot, still
from slingproof.viewer.circuits.sites import sites_of
from slingproof.viewer.circuits.visits import visits
from slingproof.viewer.logic import Logic
from slingproof.viewer.scenery import Json, look, outline

ROOT = 0
MAX_VARIABLES = 6  # for which every assignment is filmed, if the film lasts
_UNITS = (1000, 1000, 1000, 100)  # a track is written in ms, mm, mm and hundredths of a radian


class TurnTree:
    def __init__(
        self, scene: Scene, logic: Logic | None, deadline: Deadline = NEVER, settled: bool = True
    ) -> None:
        self.scene, self.logic = scene, logic
        self.sites = () if logic else sites_of(scene.level)
        self.recordings: list[Recording] = [film_settling(scene, deadline) if settled else still(scene)]
        self.parents: list[int | None] = [None]
        self.samples = 0  # of the shots
        self._known: dict[tuple[int, Shot], int] = {}
        self._redrawn: set[int] = set()

    def can_follow(self, parent: int) -> bool:
        turn = self.recordings[parent].turn
        return turn.at_rest and turn.state.birds_used < len(self.scene.level.birds)

    def after(
        self,
        parent: int,
        shot: Shot,
        deadline: Deadline = NEVER,
        limit: int = MAX_SAMPLES,
        bounded: bool = True,
    ) -> int:
        """The turn in which this shot follows that turn. It is filmed once. May raise `TooLong`."""
        if (parent, shot) not in self._known:
            state = self.recordings[parent].turn.state
            recording = film_shot(self.scene, state, shot, deadline, limit, bounded=bounded)
            self._known[parent, shot] = self._add(parent, recording)
        return self._known[parent, shot]

    def redrawn(self, parent: int, recording: Recording) -> int:
        """Adds a turn that was filmed with other noise than the level's seed gives."""
        self._redrawn.add(index := self._add(parent, recording))
        return index

    def _add(self, parent: int, recording: Recording) -> int:
        self.parents.append(parent)
        self.recordings.append(recording)
        self.samples += recording.samples
        return len(self.recordings) - 1

    def film_game(
        self,
        shots: Sequence[Shot],
        budget: int,
        deadline: Deadline,
        to_the_end: bool,
        progress: Progress | None = None,
    ) -> int:
        """The game's last turn. Once the samples are spent it ends there, or goes on without pictures.

        Either way it ends where the budget of steps does.
        """
        last, steps = ROOT, 0
        for done, shot in enumerate(shots):
            if progress:
                progress("Filming", done, len(shots))
            if not self.can_follow(last) or (self.samples >= budget and not to_the_end):
                break
            if not may_go_on(steps, done, len(shots)):
                break
            try:
                last = self.after(last, shot, deadline, budget - self.samples if to_the_end else MAX_SAMPLES)
            except TooLong:
                break
            steps += self.recordings[last].turn.steps
        return last

    def filmed(self, shots: Sequence[Shot]) -> int:
        """The last turn of this game that has been filmed so far."""
        last = ROOT
        for shot in shots:
            if (last, shot) not in self._known:
                break
            last = self._known[last, shot]
        return last

    def film_literals(self, first: Sequence[int], budget: int, deadline: Deadline) -> None:
        """One bird into each of these entrances of the untouched level, while the budget lasts."""
        for index in first:
            if self.logic and self.can_follow(ROOT) and self.samples < budget:
                self.after(ROOT, self.logic.literals[index].shot, deadline)

    def film_assignments(self, budget: int, deadline: Deadline) -> bool:
        """Every assignment, variable by variable, if the formula is small enough. Says whether it was.

        Otherwise a formula of few variables still gets each literal alone, and the page joins those films.
        """
        literals = self.logic.literals if self.logic else ()
        variables, odd = divmod(len(literals), 2)
        if odd or not 0 < variables <= MAX_VARIABLES or not budget or not self.can_follow(ROOT):
            return False
        self.film_literals(range(len(literals)), self.samples + budget, deadline)
        for index, literal in enumerate(literals):  # each is filmed after every choice before it
            alone = self._known.get((ROOT, literal.shot))
            if alone is None or (budget := budget - self.recordings[alone].samples * 2 ** (index // 2)) < 0:
                return False
        ends = [ROOT]
        for variable in range(variables):
            pair = literals[2 * variable : 2 * variable + 2]
            if not all(map(self.can_follow, ends)):
                return False
            ends = [self.after(end, literal.shot, deadline) for end in ends for literal in pair]
        return True

    def branch(self, last: int) -> list[int]:
        """The turns from the root to this one."""
        turns = [last]
        while (parent := self.parents[turns[-1]]) is not None:
            turns.append(parent)
        return turns[::-1]

    def well(self, index: int) -> int | None:
        """The entrance in which the turn's bird came to rest."""
        recording = self.recordings[index]
        pose = recording.turn.stop_of(self.scene.bird(recording.turn.state.birds_used - 1))
        return self.logic.well_at(pose.x, pose.y) if self.logic and recording.shot and pose else None

    def packed(self, index: int) -> Json:
        """A turn for the page. A track is a flat list of whole numbers, each row less the one before."""
        recording = self.recordings[index]
        tracks = []
        for key, track in recording.tracks.items():
            rows = np.rint(track * _UNITS).astype(np.int64)
            tracks.append([key, np.diff(rows, axis=0, prepend=0).ravel().tolist()])
        return {
            "index": index,
            "parent": self.parents[index],
            "shot": recording.shot and to_plain(recording.shot),
            "well": self.well(index),
            "duration": round(recording.duration, 3),
            "atRest": recording.turn.at_rest,
            "whole": recording.whole,
            "tracks": tracks,
            "arrivals": [
                {"key": key, "id": solid.id, "look": look(solid), "form": outline(solid.form)}
                for key, solid in recording.arrivals.items()
            ],
            "departures": [[key, round(time, 3)] for key, time in recording.departures.items()],
            "events": [
                [round(event.time - recording.began, 3), event.kind, event.body]
                for event in recording.turn.events
                if event.kind != "hit"
            ],
            **(self._in_the_circuit(index) if self.sites else {}),
        }

    def _in_the_circuit(self, index: int) -> Json:
        recording, parent = self.recordings[index], self.parents[index]
        before, after = self.recordings[index if parent is None else parent].turn.state, recording.turn.state
        return {
            "visits": [visit._asdict() for visit in visits(self.sites, recording)],
            "changes": [
                [place, site.is_open(after)]
                for place, site in enumerate(self.sites)
                if site.is_open(before) != site.is_open(after)
            ],
            "redrawn": index in self._redrawn,
        }
