"""How well drawings are traced, how faithfully random polygons are built, and what bombs cost."""

import statistics
import tempfile
import time
import warnings
from collections.abc import Callable, Iterator
from pathlib import Path

import numpy as np
from PIL import Image

from bench import bombs
from bench.drawings import (
    BLOCKS_DRAWN,
    DRAWINGS,
    copies,
    drawn,
    drawn_apart,
    photographed,
    random_polygon,
    random_storeys,
)
from bench.measuring import Row, command, corpus
from birdsim.errors import NEVER, InputError, InputWarning
from levelgen.methods.sketch import Parameters, Structure, built, ranked, read
from levelgen.methods.sketch.ranking import overlap, scales
from levelgen.methods.sketch.rectangle import Rectangle
from levelgen.methods.sketch.shapes import split

EXPERIMENT = "sketch.md#figures"

_PHOTOS, _TOWERS, _POLYGONS = 3, 15, 40
_MISCOUNT = 0.1  # of the blocks that were drawn
_FAITHFUL = 0.8  # of overlap with the tracing of the exact drawing


_BOMBS: dict[str, Callable[[], bytes]] = {
    "an empty file, which costs the start-up alone": bytes,
    "a PNG of 100 megapixels": lambda: bombs.png(10_000, 10_000),
    "a blank PNG at the limit": lambda: bombs.png(5099, 5099),
    "a PNG of a million chunks": lambda: bombs.chunks(10**6),
    "a PNG with 20 GB of profiles": lambda: bombs.profiles(20_000),
    "a JPEG of 10,000 scans": lambda: bombs.jpeg(7200, 7200, 10_000),
    "a blank progressive JPEG at the limit": lambda: bombs.jpeg(7200, 7200, 20),
    "a WebP of 176 megapixels": lambda: bombs.webp(16_000, 11_000),
    "a blank WebP at the limit": lambda: bombs.webp(3600, 3600),
    "a TIFF with a tile of 1.6 gigapixels": lambda: bombs.tiled(40_000),
}


def rows() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as folder:
        yield from refusals(Path(folder))  # first, since a command inherits this process's peak of memory
        traced = list(_tracings(Path(folder)))
        yield Row("photos traced to the right rectangles", f"{sum(traced)} of {len(traced)}")
        yield from _towers(Path(folder))
        yield from _polygons()
        yield from _public(Path(folder))


def _polygons() -> Iterator[Row]:
    rng, start, wanted = np.random.default_rng(1), time.process_time(), Parameters()
    best: list[Structure] = []
    for _ in range(_POLYGONS):
        shape = tuple(split(random_polygon(rng)))
        results = [
            built(shape, wanted, NEVER, each) for each in scales(shape, wanted.width, wanted.height).items()
        ]
        best += ranked(results, wanted)[:1]
    seconds = (time.process_time() - start) / _POLYGONS
    yield Row(
        "random polygons that the LP accepts", f"{len(best)} of {_POLYGONS}", "all", len(best) == _POLYGONS
    )
    yield Row("of those, with props", str(sum(each.props > 0 for each in best)))
    overlaps = [each.overlap for each in best]
    yield Row(
        "overlap with the polygon: mean, least", f"{statistics.fmean(overlaps):.2f}, {min(overlaps):.2f}"
    )
    yield Row("similarity, mean", f"{statistics.fmean(each.similarity for each in best):.1f}")
    yield Row("CPU time for a polygon, at all scales", f"{seconds:.1f} s")


def refusals(folder: Path) -> Iterator[Row]:
    for name, bomb in _BOMBS.items():
        (folder / "bomb").write_bytes(bomb())
        run = command("generate", "sketch", "--input", folder / "bomb", "-o", folder / "levels")
        seconds = run.cpu_seconds
        met = run.results[0]["verdict"] == "error" and seconds <= 2 and run.megabytes <= 500
        yield Row(f"refusing {name}", f"{seconds:.1f} s of CPU, {run.megabytes:.0f} MB", "2 s, 500 MB", met)


def _traced(image: Image.Image, file: Path) -> tuple[Rectangle, ...]:
    image.save(file)
    try:
        with warnings.catch_warnings(action="ignore", category=InputWarning):
            return read(str(file), Parameters()).rectangles
    except InputError:
        return ()


def _tracings(folder: Path) -> Iterator[bool]:
    for shapes in DRAWINGS.values():
        exact = _traced(drawn(shapes), folder / "exact.png")
        for seed in range(100, 100 + _PHOTOS):
            found = _traced(photographed(drawn(shapes, seed), seed), folder / "photo.jpg")
            yield len(found) == len(exact) > 0 and overlap(found, exact) >= _FAITHFUL


def _counted(what: str, counts: list[tuple[int, int]]) -> Row:
    """Each count is of the rectangles found, and of the blocks drawn."""
    near = sum(abs(found - blocks) <= _MISCOUNT * blocks for found, blocks in counts)
    measured = f"{near} of {len(counts)}; {sum(found == blocks for found, blocks in counts)} exact"
    return Row(f"{what}: rectangles within 10% of the blocks drawn", measured, "all", near == len(counts))


def _towers(folder: Path) -> Iterator[Row]:
    apart, touching = [], []
    for seed in range(100, 100 + _TOWERS):
        blocks = random_storeys(np.random.default_rng(seed))
        image = drawn_apart(blocks, seed, pen=2 + seed % 3, gap=5 + seed % 5)
        apart.append((len(_traced(image, folder / "towers.jpg")), len(blocks)))
        touching.append((len(_traced(drawn(blocks, seed, pen=3), folder / "towers.jpg")), len(blocks)))
    yield _counted("random towers, drawn with gaps", apart)
    yield _counted("random towers, drawn touching", touching)


def _public(folder: Path) -> Iterator[Row]:
    originals, copied, made = [], [], []
    for file in sorted(corpus("sketches").glob("*.[jp][pn]g")):
        options = "--input", file, "-o", folder / file.stem, "--count", "1", "--jobs", "1"
        run = command("generate", "sketch", *options)
        made.append((run.results[0]["verdict"] == "generated", run.cpu_seconds))
        if blocks := BLOCKS_DRAWN.get(file.name):
            with Image.open(file) as image:
                originals.append((len(_traced(image, folder / file.name)), blocks))
                copied += [(len(_traced(each, folder / "copy.jpg")), blocks) for each in copies(image)]
    yield _counted("the paper's drawings", originals)
    yield _counted("their copies as JPEG (small, large, bold, pale, photographed)", copied)
    count, seconds = sum(done for done, _ in made), max(seconds for _, seconds in made)
    yield Row("the paper's drawings that give a level", f"{count} of {len(made)}", "all", count == len(made))
    yield Row("CPU time of the command for the slowest of them", f"{seconds:.0f} s")
