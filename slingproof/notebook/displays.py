"""The HTML for each type: the words that its command prints, and its picture."""

import base64
import re
from dataclasses import replace

from markupsafe import Markup

from birdsim.level import Level
from birdsim.physics.replay import Replay
from birdsim.physics.scene import Scene
from era.difficulty.measure import Difficulty
from era.support.graph import Support
from formal.planning.solution import Solution
from formal.statics.certificate import checked
from formal.statics.verdict import Stability
from gadgets.model.gadget import Gadget
from gadgets.proof.prove import GadgetProof
from gadgets.verify.margins import Margins
from gadgets.verify.sequence import SequenceReplay
from gadgets.verify.verify import GadgetVerification
from reductions.result import Verification
from reductions.sat.level import FormulaLevel
from slingproof.cli.output import Result
from slingproof.cli.results import gadget as gadget_results
from slingproof.cli.results import proofs as results
from slingproof.cli.results import qualitative as qualitative_results
from slingproof.cli.results import solving as solving_results
from slingproof.cli.results import stability as stability_results
from slingproof.jobs.contracts import replay_gadget
from slingproof.pictures import gadgets, statics
from slingproof.pictures.compose import compose
from slingproof.pictures.drawing import Drawing, printable
from slingproof.pictures.formats.png import png
from slingproof.pictures.labels import annotated_labels
from slingproof.pictures.support import support_drawing
from slingproof.reports.page import report_page

_LONG_SIDE = 1100  # pixels; shown at about half that
_ADVICE = re.compile(r" \(--\w+ lists them\)|; --\w+ \w+ it\b")


def of_level(level: Level) -> Markup:
    scene = Scene(level)
    return _picture(compose(scene, annotated_labels(scene)), repr(level))


def of_reduction(reduction: FormulaLevel) -> Markup:
    return of_level(reduction.level)


def of_replay(replay: Replay) -> Markup:
    return _words(results.of_replay(replay))


def of_solution(solution: Solution) -> Markup:
    return _words(solving_results.of_solution(solution, None))


def of_difficulty(difficulty: Difficulty) -> Markup:
    return _words(qualitative_results.of_difficulty(difficulty))


def of_support(support: Support) -> Markup:
    return _picture(support_drawing(support), repr(support))


def of_stability(result: Stability) -> Markup:
    words = _words(stability_results.of_stability(result, None, margins=False))
    if (certificate := result.certificate) is None:
        return words
    return words + _picture(statics.of_stability(checked(certificate, None)[0]), repr(result))


def of_gadget(gadget: Gadget) -> Markup:
    return _words(gadget_results.of_gadget(gadget, None)) + _picture(gadgets.drawing_of(gadget), gadget.name)


def of_margins(margins: Margins) -> Markup:
    return _words(gadget_results.of_margins(margins)) + _picture(gadgets.drawing_of(margins), "Margins")


def of_sequence(replay: SequenceReplay) -> Markup:
    return _words(gadget_results.of_replay(replay, None)) + _picture(gadgets.drawing_of(replay), repr(replay))


def of_gadget_proof(proof: GadgetProof) -> Markup:
    return _words(gadget_results.of_proof(proof, ())) + _picture(gadgets.drawing_of(proof), repr(proof))


def of_gadget_verification(result: GadgetVerification) -> Markup:
    subject = replay_gadget(result.counterexample) if result.counterexample else result.gadget
    return _words(gadget_results.of_verification(result, ())) + _picture(
        gadgets.drawing_of(subject), repr(result)
    )


def of_verification(verification: Verification) -> Markup:
    page = report_page(verification, "Formula" if verification.formula else "Problem", files={})
    return _words(results.of_verification(verification, None)) + _framed(page)


def _framed(page: str) -> Markup:
    """A frame keeps a report's scripts away from the notebook."""
    frame = Markup(
        '<iframe sandbox="allow-scripts" title="Report" srcdoc="{}" '
        'style="width: 100%; height: 44rem; border: 0"></iframe>'
    )
    return frame.format(page)


def _words(result: Result) -> Markup:
    """Without advice about the command's options."""
    text = "\n  ".join(_ADVICE.sub("", printable(line)) for line in result.lines if not line.startswith("--"))
    return Markup('<pre style="white-space: pre-wrap">{}</pre>').format(text)


def _picture(drawing: Drawing, description: str) -> Markup:
    data = base64.b64encode(png(replace(drawing, long_side=_LONG_SIDE))).decode()
    image = Markup(
        '<img alt="{}" src="data:image/png;base64,{}" style="max-width: min(100%, 36rem); max-height: 32rem">'
    )
    return image.format(printable(description), data)
