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
from birdsim.physics.scene import Scene
from birdsim.science_birds.conversion import as_played, as_recorded
from formal.statics.certificate import Invalid, StabilityCertificate, checked
from slingproof.jobs.checking import AnyCertificate
from slingproof.pictures import animation
from slingproof.pictures.compose import captioned, compose
from slingproof.pictures.detail import grain_of
from slingproof.pictures.drawing import LONG_SIDE, Drawing
from slingproof.pictures.formats.gif import gif
from slingproof.pictures.formats.still import SUFFIXES, still
from slingproof.pictures.labels import annotated_labels
from slingproof.pictures.statics import of_stability
from slingproof.recording.budget import warn_of_cut
from slingproof.recording.filming import film_game
from slingproof.recording.tracing import trace_game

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
    """Draw a level. A game that is too long to simulate is cut, with an `InputWarning`.

    Args:
        level: The level.
        path: An `.svg`, `.png` or `.pdf` to write, or a `.gif`, which shows the game in motion.
        shots: With these, it shows how they leave the level, and the paths that things took.
        certificate: With a stability certificate, it shows the forces or the collapse.
        timeout: Seconds after which to give up.
        progress: Called with a stage's name, the work done and the work in all.

    Raises:
        InputError: For impossible shots, or a file that cannot be written.
        TimeoutError: If the time runs out; nothing is written then.

    Examples:
        >>> import slingproof
        >>> from pathlib import Path
        >>> _ = slingproof.write_examples()
        >>> level = slingproof.read_level("examples/tower.json")
        >>> slingproof.render(level, "tower.svg")
        >>> Path("tower.svg").is_file()
        True
    """
    deadline, suffix = Deadline.after(timeout), Path(path).suffix.lower()
    if suffix not in (*SUFFIXES, ".gif"):
        raise InputError(f"{path}: a picture's name must end in .svg, .png or .gif, or in .pdf for print")
    level = as_played(level, shots)
    if suffix == ".gif":
        if certificate is not None:
            raise InputError(f"{path}: forces and collapses are still pictures; write .svg, .png or .pdf")
        write_file(path, _animated(level, shots, deadline, progress))
        return
    if certificate is None:
        drawing = _of_game(level, shots, deadline, progress)
    elif shots or not isinstance(certificate, StabilityCertificate):
        raise InputError(f"{path}: a picture shows either shots or a certificate from `stability`")
    else:
        try:
            drawing = of_stability(checked(certificate, as_recorded(level, certificate.level.game))[0])
        except Invalid as flaw:
            raise InputError(f"{path}: an invalid certificate is not drawn. {flaw}") from None
    write_file(path, still(drawing, path))


def _animated(level: Level, shots: Sequence[Shot], deadline: Deadline, progress: Progress | None) -> bytes:
    check_shots(level, shots)
    scene = Scene(level)
    game = film_game(scene, shots, _SAMPLES, deadline, grain_of(scene, animation.LONG_SIDE))
    recordings = list(_counted(game, "Filming", len(shots) + 1, progress))
    if cut := recordings[-1].turn.at_rest and len(recordings) <= len(shots):
        warn_of_cut(len(recordings) - 1, len(shots))
    if not recordings[-1].turn.at_rest:
        warnings.warn("the level never comes to rest; the animation stops", InputWarning, stacklevel=3)
    if not recordings[-1].whole:
        warnings.warn("the game is too long to film; at its end, bodies jump", InputWarning, stacklevel=3)
    fixed, frames = animation.animation(scene, recordings, len(shots) if cut else None)
    return gif(fixed, _counted(deadline.over(frames), "Drawing", animation.frame_count(recordings), progress))


def _of_game(level: Level, shots: Sequence[Shot], deadline: Deadline, progress: Progress | None) -> Drawing:
    check_shots(level, shots)
    scene = Scene(level)
    game = trace_game(scene, shots, grain_of(scene, LONG_SIDE), deadline)
    turns = list(_counted(game, "Replaying", len(shots) + 1, progress)) if shots else []
    if turns and not turns[-1].at_rest:
        warnings.warn("the level never comes to rest; it is drawn in motion", InputWarning, stacklevel=3)
    drawing = compose(scene, annotated_labels(scene), turns)
    if turns and turns[-1].at_rest and len(turns) <= len(shots):
        warn_of_cut(len(turns) - 1, len(shots))
        return captioned(drawing, len(turns) - 1, len(shots))
    return drawing


def _counted(items: Iterable[_Item], stage: str, total: int, progress: Progress | None) -> Iterator[_Item]:
    for done, item in enumerate(items, 1):
        if progress:
            progress(stage, done, total)
        yield item
