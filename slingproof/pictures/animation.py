"""A filmed game as a series of drawings."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple

import numpy as np

from birdsim.physics.scene import Scene
from birdsim.physics.solid import Pose, Solid
from birdsim.physics.turn import untouched
from slingproof.pictures.compose import (
    DARK_GREEN,
    backdrop,
    blast,
    captioned,
    exploded,
    legible,
    movable,
    trail,
)
from slingproof.pictures.detail import grain_of, visible_bodies
from slingproof.pictures.drawing import Drawing, Label, Line
from slingproof.pictures.labels import annotated_labels
from slingproof.recording.filming import Recording
from slingproof.recording.keyframes import pose_at

FRAME = 0.05  # s
_LONGEST = 20.0  # s; a longer game is sped up
LONG_SIDE = 800  # pixels


class Frame(NamedTuple):
    trails: tuple[Line, ...]  # those that are new, and stay
    drawing: Drawing  # what is in this frame alone


def animation(
    scene: Scene, recordings: Sequence[Recording], cut_from: int | None = None
) -> tuple[Drawing, Iterator[Frame]]:
    """What never changes, and the frames. A pig's label is ticked once the pig is dead.

    If the recordings are only the beginning of a game, `cut_from` counts its shots.
    """
    grain = grain_of(scene, LONG_SIDE)
    labels = legible(annotated_labels(scene), grain)
    keys = visible_bodies(scene, grain, recordings[-1].turn.state.poses)
    pigs = {key for key in scene.movable if scene.solids[key].kind == "pig"}
    flights = [
        line for recording in recordings for line in _trails(recording, scene.solids, 0.0, recording.duration)
    ]
    openings = [untouched(scene).poses, *(recording.turn.state.poses for recording in recordings)]
    blasts = [
        list(_blasts(scene, recording, opening))
        for recording, opening in zip(recordings, openings, strict=False)
    ]
    flights += (star for each in blasts for _, star in each)
    room = [_ticked(label) if label.body in pigs else label for label in labels]
    fixed = replace(backdrop(scene, room, flights, grain), long_side=LONG_SIDE)
    if cut_from is not None:
        fixed = captioned(fixed, len(recordings) - 1, cut_from)

    def frames() -> Iterator[Frame]:
        solids = dict(scene.solids)
        for recording, opening, due, count in zip(
            recordings, openings, blasts, _counts(recordings), strict=False
        ):
            solids.update(recording.arrivals)
            shown = (*keys, *recording.tracks, *opening.keys() - scene.movable) if grain else opening
            poses = {key: opening[key] for key in shown if key in opening}
            times = np.linspace(0.0, recording.duration, count).tolist()
            for before, time in zip([0.0, *times], times, strict=False):
                now = _poses(recording, poses, time)
                patches, crosses = movable(scene, keys, now, solids, grain)
                named = (
                    _ticked(each) if each.body in pigs and each.body not in now else each for each in labels
                )
                drawing = replace(fixed, patches=patches, lines=crosses, labels=(*named, *fixed.labels))
                stars = (star for when, star in due if before <= when <= time)
                yield Frame((*_trails(recording, solids, before, time), *stars), drawing)

    return fixed, frames()


def frame_count(recordings: Sequence[Recording]) -> int:
    return sum(_counts(recordings))


def _counts(recordings: Sequence[Recording]) -> list[int]:
    """Of each recording's frames."""
    step = FRAME * max(1.0, sum(recording.duration for recording in recordings) / _LONGEST)
    return [math.ceil(recording.duration / step) + 1 for recording in recordings]


def _poses(recording: Recording, opening: Mapping[int, Pose], time: float) -> dict[int, Pose]:
    moved = {
        key: pose_at(track, time)
        for key, track in recording.tracks.items()
        if key in opening or track[0, 0] <= time
    }
    return {
        key: pose
        for key, pose in {**opening, **moved}.items()
        if recording.departures.get(key, math.inf) > time
    }


def _trails(recording: Recording, solids: Mapping[int, Solid], start: float, stop: float) -> Iterator[Line]:
    """Of what is round: the paths of tumbling blocks would only hide them."""
    for key, track in recording.tracks.items() if recording.whole else ():
        if key in recording.arrivals or not solids[key].form.corners:
            between = track[(start < track[:, 0]) & (track[:, 0] < stop), 1:3].tolist()
            points = [pose_at(track, start)[:2], *map(tuple, between), pose_at(track, stop)[:2]]
            if len(set(points)) > 1:
                yield trail(points, of_bird=key in recording.arrivals)


def _blasts(scene: Scene, recording: Recording, opening: Mapping[int, Pose]) -> Iterator[tuple[float, Line]]:
    """Each with its time in the turn."""
    for key in exploded(scene, recording.turn, opening):
        pose = pose_at(recording.tracks[key], recording.duration) if key in recording.tracks else opening[key]
        yield recording.departures[key], blast(scene, key, pose[:2])


def _ticked(label: Label) -> Label:
    return replace(label, text=f"✓ {label.text}", colour=DARK_GREEN)
