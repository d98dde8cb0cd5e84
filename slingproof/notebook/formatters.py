"""Tells IPython how to show our types. They are given by name, so nothing is imported until one is shown."""

import functools
import sys

_TYPES = {
    "birdsim.level.Level": "of_level",
    "birdsim.physics.replay.Replay": "of_replay",
    "era.difficulty.measure.Difficulty": "of_difficulty",
    "era.support.graph.Support": "of_support",
    "formal.planning.solution.Solution": "of_solution",
    "formal.statics.verdict.Stability": "of_stability",
    "gadgets.model.gadget.Gadget": "of_gadget",
    "gadgets.proof.prove.GadgetProof": "of_gadget_proof",
    "gadgets.verify.margins.Margins": "of_margins",
    "gadgets.verify.sequence.SequenceReplay": "of_sequence",
    "gadgets.verify.verify.GadgetVerification": "of_gadget_verification",
    "reductions.result.Verification": "of_verification",
    "reductions.sat.level.FormulaLevel": "of_reduction",
}


def register() -> None:
    """Does nothing outside a running IPython."""
    shell = getattr(sys.modules["IPython"], "get_ipython", lambda: None)()
    if shell is not None:
        for name, display in _TYPES.items():
            formatter = shell.display_formatter.formatters["text/html"]
            formatter.for_type_by_name(*name.rsplit(".", 1), functools.partial(_shown, display))


def _shown(display: str, subject: object) -> str:
    from slingproof.notebook import displays

    return str(getattr(displays, display)(subject))
