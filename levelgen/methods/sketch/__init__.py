"""Levels from a drawing, after Stephenson, Renz, Ge and Zhang, "Generating Stable, Building Block Structures
from Sketches" (2018).

picture -> ink -> rectangles -> at each scale: blocks, and props until they stand -> the likest -> pigs

The steps that need large libraries are imported late, so that a bad file is refused without waiting for them.
"""

import functools
import math
import warnings
from collections import Counter
from collections.abc import Iterable
from typing import Annotated, Literal, NamedTuple

from msgspec import Meta

from birdsim.errors import Deadline, InputError, InputWarning
from birdsim.record import Record
from levelgen.certifying import Candidate, Rejected
from levelgen.methods import Method, Order, Search
from levelgen.methods.sketch.composites import Block
from levelgen.methods.sketch.decoding import read_shades
from levelgen.methods.sketch.ranking import overlap, scales, similarity
from levelgen.methods.sketch.rectangle import Rectangle

TRACING = "tracing.png"

_TRIES = 5  # with one structure, before the next
_NEARLY_AS_GOOD = 4.0  # under the best structure's merit
_PROP_PRICE, _JOINTS_PRICE = 2.0, 3.0


class Parameters(Record, frozen=True):
    scale: Annotated[
        Literal["best", "max", "min", "mid", "mean", "median"],
        Meta(description="One of the paper's scales; best tries them and nine sizes more, and ranks them."),
    ] = "best"
    width: Annotated[float, Meta(ge=0.5, le=12, description="The room for the structure, in metres.")] = 9.0
    height: Annotated[float, Meta(ge=0.5, le=9.5, description="Its height, in metres.")] = 6.5
    min_size: Annotated[
        float, Meta(ge=0, le=12, description="A structure that is neither so wide nor so high ranks last.")
    ] = 3.5
    max_blocks: Annotated[int, Meta(ge=1, le=300, description="The most blocks, props included.")] = 150
    max_props: Annotated[int, Meta(ge=0, le=40, description="The most supports that repair may add.")] = 12
    materials: Annotated[
        tuple[Literal["wood", "stone", "ice"], ...],
        Meta(min_length=1, description="Those to draw from; one that is named twice is twice as likely."),
    ] = ("wood", "wood", "stone", "ice")
    pigs: Annotated[int, Meta(ge=1, le=20, description="The number of pigs.")] = 3
    birds: Annotated[int, Meta(ge=1, le=20, description="The number of birds.")] = 4


class Structure(Record, frozen=True):
    """A drawing as built at one scale: the blocks of each rectangle, and then of each prop."""

    scale: str
    parts: tuple[tuple[Block, ...], ...]
    similarity: float
    overlap: float
    size: float  # m along its longer side
    props: int

    @property
    def merit(self) -> float:
        """Its similarity, less a price for what was not drawn: props, and joints within a rectangle."""
        blocks = sum(map(len, self.parts)) / len(self.parts)
        return self.similarity - _PROP_PRICE * self.props - _JOINTS_PRICE * math.log(blocks)


class Built(Record, frozen=True):
    structure: Structure | None
    cause: str = ""  # of there being none


class Traced(NamedTuple):
    rectangles: tuple[Rectangle, ...]
    overlay: bytes  # a PNG of them over the drawing


def read(path: str | None, _parameters: Parameters) -> Traced:
    if path is None:
        raise InputError("sketch needs a drawing: give a PNG or a photo with --input")
    shades = read_shades(path)
    from levelgen.methods.sketch.overlay import overlay
    from levelgen.methods.sketch.picture import ink_on
    from levelgen.methods.sketch.tracing import trace

    try:
        tracing = trace(ink_on(shades))
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    if count := len(tracing.left_out):
        across, down = max(tracing.left_out, key=len).mean(axis=0) / shades.shape[1::-1]
        strokes = f"{count} strokes are left out, the longest" if count > 1 else "1 stroke is left out,"
        message = (
            f"{path}: {strokes} {across:.0%} from the left and {down:.0%} from the top. Only the closed "
            f"shapes of the structure are built; {TRACING} shows the rest in red"
        )
        warnings.warn(message, InputWarning, stacklevel=2)
    return Traced(tracing.rectangles, overlay(shades, tracing))


def search(run: Search[Parameters]) -> list[Structure]:
    """The structures that stand, the best first."""
    wanted, drawn = run.parameters, run.brief.rectangles
    if len(drawn) > wanted.max_blocks:
        raise InputError(f"the drawing has {len(drawn)} rectangles, and max_blocks is {wanted.max_blocks}")
    fitting = scales(drawn, wanted.width, wanted.height)
    if not (tasks := [each for each in fitting.items() if wanted.scale in ("best", each[0])]):
        raise InputError(
            f"at the scale {wanted.scale} the drawing does not fit a width of {wanted.width:g} m and a "
            f"height of {wanted.height:g} m; raise those, or choose another scale"
        )
    work = functools.partial(built, drawn, wanted, run.deadline)
    results = run.batch("Building", work, tasks, Built)
    if not (found := ranked(results, wanted)):
        counted = Counter(each.cause for each in results).most_common()
        causes = "; ".join(f"at {n} of them, {cause}" for cause, n in counted)
        raise InputError(f"the drawing could not be built at any of {len(tasks)} scales: {causes}")
    return found


def ranked(results: Iterable[Built], wanted: Parameters) -> list[Structure]:
    """Without repeats."""
    found = [each.structure for each in results if each.structure]
    found.sort(key=lambda each: (each.size < wanted.min_size, -each.merit))
    return [
        each for index, each in enumerate(found) if all(each.parts != other.parts for other in found[:index])
    ]


def propose(order: Order[Parameters]) -> Candidate:
    """The first level has the best structure. The others take turns with those nearly as good."""
    from levelgen.methods.sketch.furnishing import furnished

    wanted, found = order.parameters, order.found
    least, size = found[0].merit - _NEARLY_AS_GOOD, min(wanted.min_size, found[0].size)
    good = sum(each.merit >= least and each.size >= size for each in found)
    structure = found[(order.index % good + order.attempt // _TRIES) % len(found)]
    facts = {
        "rectangles": len(order.brief.rectangles),
        "props": structure.props,
        "scale": structure.scale,
        "similarity": structure.similarity,
        "overlap": structure.overlap,
    }
    level = furnished(structure.parts, wanted.materials, wanted.pigs, wanted.birds, order.rng, order.attempt)
    return Candidate(level, facts=facts)


def built(
    drawn: tuple[Rectangle, ...], wanted: Parameters, deadline: Deadline, task: tuple[str, float]
) -> Built:
    """The drawing at one scale, which has a name and is in centimetres to a pixel."""
    from levelgen.methods.sketch.repair import repaired

    name, scale = task
    scaled = [Rectangle(*(side * scale for side in each)) for each in drawn]
    try:
        fitted = repaired(scaled, wanted.max_props, wanted.max_blocks, deadline)
    except Rejected as rejection:
        return Built(None, str(rejection))
    boxes = [each.box for each in fitted]
    width, height = max(box.right for box in boxes) - min(boxes).left, max(box.top for box in boxes)
    if width > 100 * wanted.width or height > 100 * wanted.height:
        return Built(None, f"its blocks did not fit width={wanted.width:g} and height={wanted.height:g}")
    likeness = round(similarity(drawn, boxes), 3) + 0.0, round(overlap(drawn, boxes), 3)
    parts = tuple(each.blocks for each in fitted)
    return Built(Structure(name, parts, *likeness, max(width, height) / 100, len(parts) - len(drawn)))


METHOD = Method(
    summary="A structure from a drawing, propped until it stands (Stephenson, Renz, Ge and Zhang 2018).",
    parameters=Parameters,
    propose=propose,
    advice="Try fewer pigs, more birds or weaker materials.",
    input="A picture of outlined or filled rectangles: PNG, JPEG, WebP, GIF, BMP or TIFF.",
    read=read,
    identity=lambda traced: traced.rectangles,
    pictures=lambda traced: {TRACING: traced.overlay},
    search=search,
)
