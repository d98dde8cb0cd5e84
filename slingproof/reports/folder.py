"""Writes a verification to a folder: the level, the evidence, and a page that explains and replays it."""

from pathlib import Path
from typing import TYPE_CHECKING

from msgspec.structs import replace

from birdsim.errors import NEVER
from birdsim.files.atomic import write_files
from birdsim.files.levels import level_text, shots_text
from birdsim.files.text import StrPath
from birdsim.level import Shot
from birdsim.physics.engines.world import DEFAULT_ENGINE
from birdsim.physics.replay import play
from birdsim.physics.scene import Scene
from reductions.audit import survivors
from reductions.certificate import CERTIFICATE
from reductions.sat.choices import killers, literal_at
from reductions.hostile.finding import DEEDS
from reductions.verify import Verification
from slingproof.reports.circuit import FILES as CIRCUIT_FILES
from slingproof.reports.circuit import circuit_texts
from slingproof.viewer.logic import observed_logic
from slingproof.viewer.page import page
from slingproof.viewer.scenery import Json
from slingproof.viewer.show import Budget, film, show
from slingproof.viewer.turn_tree import ROOT, TurnTree

if TYPE_CHECKING:
    from reductions.oldcircuits.result import CircuitVerification

FILES = {
    "level.json": "The level.",
    "extracted.cnf": "The CNF that was read from the pigs.",
    "certificate.json": "Every observation and proof behind the verdict.",
    "shots.json": "Shots that kill every pig.",
    "proof.drat": "The proof that extracted.cnf is unsatisfiable, for any DRAT checker.",
    "best-shots.json": "The shots of a best assignment.",
    "counterexample-shots.json": "Shots that show the fault.",
    "report.html": "This page.",
}
ALL_FILES = tuple(FILES | CIRCUIT_FILES)  # that a report may write, or remove
BUDGET = Budget(game=400_000, literals=150_000, assignments=150_000, to_the_end=False)
_MAX_SHAPES = 100_000  # a larger level's game would be cut very early anyway, and gets its first shot


def write_report(
    verification: "Verification | CircuitVerification", folder: StrPath, title: str = "Formula"
) -> Path:
    """Write the files, replacing those of an earlier report, and return the path of `report.html`."""
    texts = (
        _texts(verification, title)
        if isinstance(verification, Verification)
        else circuit_texts(verification, title)
    )
    folder = Path(folder)
    write_files({folder / name: text for name, text in texts.items()})
    for name in set(ALL_FILES) - texts.keys():
        if (folder / name).is_file():  # of another verdict: it would pass for evidence of this one
            (folder / name).unlink()
    return folder / "report.html"


def _texts(verification: Verification, title: str) -> dict[str, str]:
    texts = {"level.json": level_text(verification.level)}
    if verification.extracted:
        texts["extracted.cnf"] = verification.extracted.dimacs()
    texts["certificate.json"] = CERTIFICATE.text(verification.certificate)
    if verification.shots is not None:
        texts["shots.json"] = shots_text(verification.shots)
    if verification.best:
        texts["proof.drat"] = "".join(
            f"{line}\n" for line in verification.certificate.evidence.refutation or ()
        )
        texts["best-shots.json"] = shots_text(verification.best.shots)
    if verification.counterexample and verification.counterexample.shots:
        texts["counterexample-shots.json"] = shots_text(verification.counterexample.shots)
    texts["report.html"] = report_page(verification, title, list(texts))
    return texts


def report_page(verification: Verification, title: str, files: list[str]) -> str:
    """`files` names those that lie beside the page."""
    formula, evidence = verification.formula, verification.certificate.evidence
    observation, witness = evidence.observation, evidence.witness
    entrances = observation.entrances if observation else ()
    matched = len(entrances) == 2 * formula.variables
    names = [
        formula.name(literal_at(index)) if matched else f"#{index + 1}" for index in range(len(entrances))
    ]
    fired = set(witness.entrances if witness else ())
    alive = set(survivors(observation, witness) if observation and witness else ())
    pigs = {}
    if observation:
        clauses = (" ∨ ".join(names[index] for index in indices) or "⊥" for indices in killers(observation))
        pigs = dict(zip(observation.survey.pigs, clauses, strict=True))
    shots = observation.shots(witness.entrances) if observation and witness else ()
    cheated, engine = False, verification.certificate.engine
    if (example := verification.counterexample) and example.kind == "cheat":
        cheated, shots, fired = True, example.shots, set()
        alive = set(pigs).difference(
            *(turn.killed for turn in play(Scene(verification.level, engine), shots))
        )

    return page(
        "report.html",
        _replay(verification, example.shots if example and example.shots else shots),
        title,
        result=verification,
        formula=formula,
        entrances=list(zip(names, entrances, strict=True)),
        fired=fired,
        pigs=pigs,
        alive=alive,
        played=witness is not None,
        probed=observation is None or observation.probed,
        replay_options="" if engine == DEFAULT_ENGINE else f" --engine {engine}",
        cheated=cheated,
        deeds=DEEDS,
        files={name: FILES[name] for name in files},
    )


def _replay(verification: Verification, shots: tuple[Shot, ...]) -> Json:
    """Labelled with what was observed, never with the level's annotations."""
    observation = verification.certificate.evidence.observation
    scene = Scene(replace(verification.level, annotations={}), verification.certificate.engine)
    if observation is None:  # the time ran out, perhaps in the settling, which must not be run again
        return show(TurnTree(scene, None, settled=False), ROOT, 0, False, structure=None) | {"unplayed": True}
    tree = TurnTree(scene, observed_logic(observation, verification.formula))
    budget = BUDGET if scene.level.shape_count <= _MAX_SHAPES else BUDGET._replace(game=1)
    last, toggles = film(tree, shots, budget, NEVER)
    return show(tree, last, len(shots), toggles, structure=None)
