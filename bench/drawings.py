"""Drawings made by code, as from a paint program, a pen or a camera. Run, it rewrites the examples."""

import math
from collections.abc import Iterator, Mapping, Sequence

import numpy as np
import shapely
from numpy.typing import NDArray
from PIL import Image, ImageDraw, ImageFilter, ImageOps
from scipy import ndimage

from birdsim.shapes import Outline, edges

Shape = Outline | tuple[float, float, float, float]  # corners; or left, bottom, right and top

_SIZE = (1000, 800)

# fmt: off
DRAWINGS: Mapping[str, Sequence[Shape]] = {
    "castle": [
        (0, 0, 1, 4), (3, 0, 4, 4), (0, 4, 4, 4.8), (0, 4.8, 1, 8), (3, 4.8, 4, 8), (-0.4, 8, 4.4, 8.8),
        (0, 8.8, 1, 9.8), (3, 8.8, 4, 9.8), (5, 0, 6, 3), (9, 0, 10, 3), (5, 3, 10, 3.8),
        (6.5, 3.8, 8.5, 5.8),
        (11, 0, 12, 4), (14, 0, 15, 4), (11, 4, 15, 4.8), (11, 4.8, 12, 8), (14, 4.8, 15, 8),
        (10.6, 8, 15.4, 8.8), (11, 8.8, 12, 9.8), (14, 8.8, 15, 9.8),
    ],
    "temple": [
        (0, 0, 12, 1), (1, 1, 2, 5), (4, 1, 5, 5), (7, 1, 8, 5), (10, 1, 11, 5), (0.5, 5, 11.5, 6),
        (2.5, 6, 9.5, 7), (4.5, 7, 7.5, 8),
    ],
    "gallows": [((0, 0), (4, 0), (4, 1), (2, 1), (2, 7), (7, 7), (7, 8), (1, 8), (1, 1), (0, 1))],
    "dog": [
        ((1, 0), (2, 0), (2, 2), (6, 2), (6, 0), (7, 0), (7, 5), (9, 5), (9, 7), (5.5, 7), (5.5, 4), (1, 4),
         (1, 6), (0, 6), (0, 3), (1, 3)),
    ],
    "keep": [((0, 0), (6, 0), (6, 8), (4.5, 8), (4.5, 7), (1.5, 7), (1.5, 8), (0, 8)), (2, 3, 4, 5.5)],
    "wall": [(x, y, x + 2, y + 1) for y in range(4) for x in range(y, 10 - y, 2)],
}
# fmt: on

# The blocks in the public drawings that have them one by one, as a model counted them in the pictures.
BLOCKS_DRAWN = {
    "1a.png": 15,
    "2a.png": 36,
    "3a.png": 65,
    "4b.png": 26,
    "5b.jpg": 31,
    "6b.jpg": 33,
    "8a.png": 31,
}


def corners(shape: Shape) -> Outline:
    if np.ndim(shape) == 1:
        return tuple((x, y) for x, y in shapely.box(*np.array(shape)).exterior.coords[:-1])
    return tuple((x, y) for x, y in np.array(shape).tolist())


def drawn(
    shapes: Sequence[Shape], seed: int | None = None, pen: int = 4, fill: str | None = None
) -> Image.Image:
    """Exact without a seed. With one, corners are missed, and lines wobble, overshoot and break."""
    rng, shake = np.random.default_rng(seed), float(seed is not None)
    image = Image.new("RGB", _SIZE, "white")
    canvas = ImageDraw.Draw(image)
    for points in _on_page(shapes):
        points += shake * rng.normal(0, 1.5, points.shape)
        ring = tuple((x, y) for x, y in points.tolist())
        if fill:
            canvas.polygon(ring, fill)
        for start, end in edges(ring) if pen else ():
            length = math.dist(start, end)
            first, last = shake * rng.uniform(-6, 6, 2) / length
            along = np.linspace(first, 1 + last, round(length))[:, None]
            wobble = ndimage.gaussian_filter1d(rng.normal(0, 14, (len(along), 2)), 22, axis=0)
            path = start + along * np.subtract(end, start) + shake * wobble
            gap = rng.integers(len(path))
            broken = shake and length > 120 and rng.random() < 0.4
            for part in (path[:gap], path[gap + 14 :]) if broken else (path,):
                if len(part):
                    canvas.line(part.ravel().tolist(), "#202848", pen, "curve")
    return image


def random_storeys(rng: np.random.Generator) -> list[tuple[float, float, float, float]]:
    """One to three towers of posts and planks, with small blocks in some rooms and on the roofs."""
    blocks, start = [], 0.0
    for _ in range(rng.integers(1, 4)):
        left, right, floor = start, start + rng.uniform(6, 9), 0.0
        start = right + rng.uniform(1, 2)
        for _ in range(rng.integers(2, 5)):
            thick, tall, middle = rng.uniform(0.7, 1.1), rng.uniform(2, 4), (left + right) / 2
            blocks += [(x, floor, x + thick, floor + tall) for x in (left + 0.2, right - 0.2 - thick)]
            if right - left > 5 and (inside := rng.choice([0, 1, tall])):
                blocks.append((middle - 0.5, floor, middle + 0.5, floor + inside))
            floor += tall
            for _ in range(rng.choice([1, 1, 2])):
                blocks.append((left, floor, right, floor := floor + rng.uniform(0.7, 1)))
            left, right = left + (inset := rng.uniform(0, 0.5)), right - inset
        blocks += [(x, floor, x + 1, floor + 1) for x in (left + 0.3, right - 1.3) if rng.random() < 0.6]
    return blocks


def drawn_apart(blocks: Sequence[Shape], seed: int, pen: int = 3, gap: float = 9) -> Image.Image:
    """Each block in one stroke, about `gap` pixels from the next. They lean, bulge, and may be left open."""
    rng = np.random.default_rng(seed)
    image = Image.new("RGB", _SIZE, "white")
    canvas = ImageDraw.Draw(image)
    for points in _on_page(blocks):
        inner = shapely.Polygon(points).buffer(-gap / 2, join_style="mitre")
        ring = shapely.LinearRing(shapely.get_coordinates(inner)[:-1] + rng.normal(0, 1.3, (4, 2)))
        along = np.arange(0, ring.length + rng.uniform(-9, 9)) + rng.choice([0, rng.uniform(0, ring.length)])
        path = shapely.get_coordinates(shapely.line_interpolate_point(ring, along % ring.length))
        path = ndimage.gaussian_filter1d(path, rng.uniform(0.5, 4), axis=0, mode="nearest")
        path += ndimage.gaussian_filter1d(rng.normal(0, 10, path.shape), 25, axis=0)
        canvas.line(path.ravel().tolist(), (int(rng.integers(20, 130)),) * 3, pen, "curve")
    return image


def _on_page(shapes: Sequence[Shape]) -> list[NDArray[np.float64]]:
    outlines = [np.array(corners(shape), dtype=float) for shape in shapes]
    low, high = np.concatenate(outlines).min(axis=0), np.concatenate(outlines).max(axis=0)
    scale = 0.75 * min(_SIZE / (high - low))
    return [(outline - (low + high) / 2) * (scale, -scale) + np.divide(_SIZE, 2) for outline in outlines]


def photographed(image: Image.Image, seed: int) -> Image.Image:
    """On a dark table, turned by up to 6°, lit from one side, half in a shadow, blurred and noisy."""
    rng = np.random.default_rng(seed)
    turned = image.rotate(rng.uniform(-6, 6), Image.Resampling.BICUBIC, expand=True, fillcolor="#3a2c20")
    pixels = np.asarray(turned.filter(ImageFilter.GaussianBlur(1.1))) * (0.95, 0.92, 0.84)
    y, x = np.indices(pixels.shape[:2]) / turned.width
    shadow = 1 - 0.3 / (1 + np.exp(-40 * (x + 0.5 * y - rng.uniform(0.5, 1))))
    light = (1 - 0.3 * x - 0.1 * y) * shadow
    return Image.fromarray(
        (pixels * light[..., None] + rng.normal(0, 4, pixels.shape)).clip(0, 255).astype("u1")
    )


def copies(image: Image.Image) -> Iterator[Image.Image]:
    """The same drawing: small, large and mirrored, with a bolder pen, pale, and in a photo."""
    image = image.convert("RGB")
    yield ImageOps.contain(image, (450, 450), Image.Resampling.LANCZOS)
    yield ImageOps.mirror(ImageOps.contain(image, (2500, 2500)))
    yield ImageOps.contain(image, (1200, 1200)).filter(ImageFilter.MinFilter(5))
    yield image.point(lambda shade: 170 + shade // 3)
    yield photographed(ImageOps.expand(ImageOps.contain(image, (1100, 1100)), 80, "white"), image.width)


def random_polygon(rng: np.random.Generator, cells: int = 14) -> shapely.Polygon:
    """A rectilinear polygon, grown cell by cell on an uneven grid. It may have holes, and seldom stands."""
    xs, ys = (np.cumsum(rng.integers(50, 130, 7)).tolist() for _ in range(2))
    taken = {(3, 0)}
    while len(taken) < cells:
        x, y = sorted(taken)[rng.integers(len(taken))]
        dx, dy = ((1, 0), (-1, 0), (0, 1), (0, 1), (0, -1))[rng.integers(5)]
        if 0 <= x + dx < 6 and 0 <= y + dy < 6:
            taken.add((x + dx, y + dy))
    whole = shapely.union_all([shapely.box(xs[x], ys[y], xs[x + 1], ys[y + 1]) for x, y in sorted(taken)])
    assert isinstance(whole, shapely.Polygon)  # every cell shares a side with an earlier one
    return shapely.transform(whole, lambda points: points - points.min(axis=0))


if __name__ == "__main__":
    photographed(drawn(DRAWINGS["castle"], 10), 0).save("examples/sketches/castle.jpg", quality=50)
    drawn(DRAWINGS["dog"], 3).quantize(2).save("examples/sketches/dog.png", optimize=True)
