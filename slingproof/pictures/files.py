"""`render`: a picture of a level, or of a game, in a file."""

import warnings
from collections.abc import Iterable, Iterator, Sequence
from pathlib import Path
from typing import TypeVar

from birdsim.errors import Deadline, InputError, InputWarning
from birdsim.executor import Progress
from birdsim.files.atomic import write_file
from birdsim.files.text import StrPath
from birdsim.level import Level, Shot, check_shots
from birdsim.physics.replay import play
from birdsim.physics.scene import Scene
from formal.statics.certificate import Invalid, StabilityCertificate, checked
from slingproof.jobs.checking import AnyCertificate
from slingproof.pictures.animation import animation, frame_count
from slingproof.pictures.compose import annotated_labels, compose
from slingproof.pictures.drawing import Drawing
from slingproof.pictures.formats.gif import gif
from slingproof.pictures.formats.png import png
from slingproof.pictures.formats.svg import svg
from slingproof.pictures.statics import of_stability
from slingproof.recording.filming import film_game

_SAMPLES = 5_000_000  # of an animation's film

_Item = TypeVar("_Item")


def render(
    level: Level,
    path: StrPath,
    shots: Sequence[Shot] = (),
    *,
    certificate: "AnyCertificate | None" = None,
    timeout: float | None = None,
    progress: Progress | None = None,
) -> None:
    """Write an `.svg` or `.png` of the level; with shots, of how they leave it, and the paths things took;
    with a stability certificate, of its forces or its collapse. A `.gif` shows the game in motion.

    Raises `TimeoutError`, and then writes nothing.
    """
    deadline, suffix = Deadline.after(timeout), Path(path).suffix.lower()
    if suffix not in (".svg", ".png", ".gif"):
        raise InputError(f"{path}: a picture's name must end in .svg, .png or .gif")
    if suffix == ".gif":
        if certificate is not None:
            raise InputError(f"{path}: forces and collapses are still pictures; write .svg or .png")
        write_file(path, _animated(level, shots, deadline, progress))
        return
    if certificate is None:
        drawing = _of_game(level, shots, deadline, progress)
    elif shots or not isinstance(certificate, StabilityCertificate):
        raise InputError(f"{path}: a picture shows either shots or a certificate from `stability`")
    else:
        try:
            drawing = of_stability(checked(certificate, level)[0])
        except Invalid as flaw:
            raise InputError(f"{path}: an invalid certificate is not drawn. {flaw}") from None
    write_file(path, svg(drawing) if suffix == ".svg" else png(drawing))


def _animated(level: Level, shots: Sequence[Shot], deadline: Deadline, progress: Progress | None) -> bytes:
    check_shots(level, shots)
    scene = Scene(level)
    recordings = list(
        _counted(film_game(scene, shots, _SAMPLES, deadline), "Filming", len(shots) + 1, progress)
    )
    if not recordings[-1].turn.at_rest:
        warnings.warn("the level never comes to rest; the animation stops", InputWarning, stacklevel=3)
    if not recordings[-1].whole:
        warnings.warn("the game is too long to film; at its end, bodies jump", InputWarning, stacklevel=3)
    fixed, frames = animation(scene, recordings)
    return gif(fixed, _counted(deadline.over(frames), "Drawing", frame_count(recordings), progress))


def _of_game(level: Level, shots: Sequence[Shot], deadline: Deadline, progress: Progress | None) -> Drawing:
    check_shots(level, shots)
    scene = Scene(level)
    game = play(scene, shots, deadline=deadline, trails=True)
    turns = list(_counted(game, "Replaying", len(shots) + 1, progress)) if shots else []
    if turns and not turns[-1].at_rest:
        warnings.warn("the level never comes to rest; it is drawn in motion", InputWarning, stacklevel=3)
    return compose(scene, annotated_labels(scene), turns)


def _counted(items: Iterable[_Item], stage: str, total: int, progress: Progress | None) -> Iterator[_Item]:
    for done, item in enumerate(items, 1):
        if progress:
            progress(stage, done, total)
        yield item
