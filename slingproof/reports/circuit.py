"""The files of a variant's verification: the level, the netlist, the evidence, and a page that replays it."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from msgspec.structs import replace

from birdsim.errors import NEVER
from birdsim.files.levels import level_text, shots_text
from birdsim.level import Level
from birdsim.physics.scene import Scene
from slingproof.viewer.page import page
from slingproof.viewer.scenery import Json
from slingproof.viewer.show import show
from slingproof.viewer.turn_tree import ROOT, TurnTree

if TYPE_CHECKING:
    from reductions.oldcircuits.result import CircuitVerification

FILES = {
    "level.json": "The level.",
    "netlist.graphml": "The gates and tunnels that the problem becomes.",
    "certificate.json": "The netlist, and a winning strategy or the bounds that rule one out.",
    "shots.json": "Shots that win, with the level's own seed.",
    "best-shots.json": "An attempt, which is not sure to win.",
    "counterexample-shots.json": "Shots that show the fault.",
    "report.html": "This page.",
}
_SAMPLES = 400_000  # of poses in the film


def circuit_texts(result: "CircuitVerification", title: str) -> dict[str, str | bytes]:
    # Both load networkx, which the report of a plain formula should not wait for.
    from reductions.oldcircuits.certificate import CIRCUIT_CERTIFICATE
    from slingproof.jobs.support_files import graphml

    texts: dict[str, str | bytes] = {"level.json": level_text(result.level)} if result.level else {}
    texts["netlist.graphml"] = graphml(result.netlist)
    texts["certificate.json"] = CIRCUIT_CERTIFICATE.text(result.certificate)
    if result.shots is not None:
        texts["shots.json" if result.satisfiable else "best-shots.json"] = shots_text(result.shots)
    if result.counterexample and result.counterexample.shots:
        texts["counterexample-shots.json"] = shots_text(result.counterexample.shots)
    return texts | {"report.html": circuit_page(result, title, list(texts))}


def circuit_page(result: "CircuitVerification", title: str, files: Sequence[str]) -> str:
    return page(
        "circuit.html",
        _replay(result),
        title,
        result=result,
        headline=result.headline,
        replay_options="" if result.engine == "pymunk" else f" --engine {result.engine}",
        files={name: FILES[name] for name in files},
    )


def _replay(result: "CircuitVerification") -> Json:
    """Labelled with what was traced, never with the level's annotations."""
    sites = result.extraction.sites if result.extraction else {}
    notes = [
        {"x": sites[node].x, "y": sites[node].y, "label": data["label"], "group": data["group"]}
        for node, data in result.netlist.nodes(data=True)
        if node in sites
    ]
    scene = Scene(replace(result.level or Level(bodies=()), annotations={"gates": notes}), result.engine)
    shots = (result.counterexample and result.counterexample.shots) or result.shots
    if not shots:  # the time may have run out in the settling, which must not be run again
        return show(TurnTree(scene, None, settled=False), ROOT, 0, False, structure=None) | {"unplayed": True}
    tree = TurnTree(scene, None)
    return show(tree, tree.film_game(shots, _SAMPLES, NEVER, False), len(shots), False, structure=None)
