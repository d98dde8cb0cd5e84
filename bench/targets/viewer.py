"""The viewer

The page of SATLIB's uf20-01 with its winning shots, panned in headless Chromium, whose frames come at most 60
times a second. The last row is the paper's example of `abed`, played at the page's own speed.
"""

import statistics
import tempfile
from collections.abc import Iterator
from pathlib import Path

import slingproof
from bench.browser import chromium_page
from bench.measuring import Row, command, corpus, page_size
from birdsim.errors import NEVER
from formal import sat

FRAMES_A_SECOND = 30
SECONDS_TO_WATCH = 180
_LENGTH = """async () => {
    const { viewer } = await import("main.js");
    return [viewer.pace.watched(viewer.game.duration) / viewer.speed, viewer.game.duration];
}"""
_PAN = """async (zoom) => {
    const { stage } = await import("main.js");
    stage.steer((camera) => camera.approach(camera.framing(stage.whole)) || camera.zoom(zoom));
    const times = [];
    for (let frame = 0; frame < 180; frame++) {
        stage.steer((camera) => camera.pan(8 * Math.cos(frame / 30), 8 * Math.sin(frame / 30)));
        times.push(await new Promise(requestAnimationFrame));
    }
    return times.slice(1).map((time, index) => time - times[index]);
}"""


def rows() -> Iterator[Row]:
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        formula = slingproof.read_formula(corpus("cnf/satlib") / "uf20-01.cnf")
        reduction = slingproof.reduce(formula)
        slingproof.write_level(reduction.level, folder / "level.json")
        slingproof.write_shots(reduction.shots(sat.decide(formula, NEVER).model or ()), folder / "shots.json")
        run = command("view", folder / "level.json", folder / "shots.json", "-o", folder / "view.html")
        yield Row("`view` of uf20-01", f"{run.seconds:.1f} s")
        yield page_size("its page", folder / "view.html")
        with chromium_page(folder / "view.html") as page:
            page.fill("#scrub", "500")
            for zoom in 1, 4, 16:
                gaps = page.evaluate(_PAN, zoom)
                rate = 1000 / statistics.mean(gaps)
                measured = f"{rate:.0f} frames a second; the slowest {max(gaps):.0f} ms"
                yield Row(
                    f"panning at {zoom}× the whole view",
                    measured,
                    f"{FRAMES_A_SECOND}",
                    rate >= FRAMES_A_SECOND,
                )
        yield _circuit(folder / "abed.html")


def _circuit(file: Path) -> Row:
    problem = Path(__file__).parents[2] / "examples/variants/tqbf.qdimacs"
    level = slingproof.reduce_variant("abed", problem).level
    slingproof.view(level, file, slingproof.solve(level).shots or ())
    with chromium_page(file) as page:
        watched, simulated = page.evaluate(_LENGTH)
    measured = f"{watched:.0f} s, for {simulated / 60:.0f} simulated minutes"
    return Row("watching a circuit's game", measured, f"{SECONDS_TO_WATCH} s", watched <= SECONDS_TO_WATCH)
