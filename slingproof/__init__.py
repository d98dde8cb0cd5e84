"""Slingproof: formulas become Angry-Birds-style levels, and SAT and physics check that they did.

The names in `__all__` are the public interface. Each is imported on first use, so that the command starts
quickly and `check` never loads a solver.
"""

import importlib
import sys
from typing import TYPE_CHECKING

from birdsim.exports import export_lazily

if TYPE_CHECKING:
    from birdsim.agents.matches import Match
    from birdsim.ballistics.reach import Face, reach, trajectories
    from birdsim.errors import InputError, InputWarning
    from birdsim.files.levels import read_level, read_shots, write_level, write_shots
    from birdsim.level import Body, Flock, Level, Material, Noise, Repeat, Shot, Slingshot
    from birdsim.physics.replay import Replay, replay
    from birdsim.science_birds.building import game_body, game_level
    from birdsim.shapes import Box, Circle, Polygon
    from era.algebra.algebras import Algebra, algebra
    from era.difficulty.measure import Difficulty, difficulty
    from era.networks.closure import closure
    from era.networks.text import read_network
    from era.relations import Relations, relations
    from era.support.graph import Support, support
    from formal.checkers.errors import InvalidProof
    from formal.circuits.game import GameValue, solve_game
    from formal.cnf import Formula
    from formal.conversion import as_formula, to_cnfgen, to_numpy, to_sympy
    from formal.dimacs_writer import write_dimacs
    from formal.drat.files import check_drat
    from formal.games.g2 import G2
    from formal.games.qbf import QuantifiedFormula
    from formal.networks.decision import Consistency, consistent
    from formal.planning.solution import Solution
    from formal.sat import to_pysat
    from formal.statics.certificate import StabilityCertificate
    from formal.statics.thresholds import Slab, threshold
    from formal.statics.verdict import Stability
    from gadgets.library import catalogue_gadget
    from gadgets.library.template import new_gadget
    from gadgets.model.files import read_gadget, write_gadget
    from gadgets.model.gadget import Ball, Gadget, Port, Transition
    from gadgets.netlist.behaviour import ContractDifference
    from gadgets.netlist.building import netlist_level
    from gadgets.netlist.design import GadgetNetlist
    from gadgets.proof.certificate import GadgetCertificate
    from gadgets.proof.prove import GadgetProof
    from gadgets.verify.margins import Margins
    from gadgets.verify.sequence import SequenceReplay
    from gadgets.verify.tuning import Tuning
    from gadgets.verify.verify import GadgetVerification
    from levelgen.hyper.evaluation import Evaluation
    from levelgen.hyper.models import HyperAgent
    from levelgen.metrics import Expressivity
    from reductions.certificate import Certificate
    from reductions.check import Check
    from reductions.circuits.problems import parse_problem, read_problem
    from reductions.interface import Reduction
    from reductions.netlist_reduction import NetlistReduction
    from reductions.result import Verification
    from reductions.sat.feasibility import Extraction
    from reductions.sat.level import FormulaLevel, reduce
    from reductions.testing import FailingInstance, find_failure, small_families
    from slingproof.jobs.checking import check, read_certificate, write_certificate
    from slingproof.jobs.circuits import CircuitLevel, extract_netlist, reduce_variant
    from slingproof.jobs.contracts import (
        gadget_margins,
        prove_gadget,
        replay_gadget,
        tune_gadget,
        verify_gadget,
    )
    from slingproof.jobs.formulas import parse_formula, read_formula
    from slingproof.jobs.generating import Generated, generate
    from slingproof.jobs.hyper import (
        Trained,
        evaluate_hyper_agent,
        read_hyper_agent,
        train_hyper_agent,
        write_hyper_agent,
    )
    from slingproof.jobs.measuring import expressivity, plot_expressivity
    from slingproof.jobs.proving import verify, verify_variant
    from slingproof.jobs.repairing import Repair, Settlement, repair, settle
    from slingproof.jobs.samples import write_examples
    from slingproof.jobs.solving import compete, extract, solve
    from slingproof.jobs.standing import stability
    from slingproof.jobs.support_files import write_support
    from slingproof.pictures.files import render
    from slingproof.pictures.gadgets import render_gadget
    from slingproof.pictures.repairs import render_repair
    from slingproof.reports.folder import write_report
    from slingproof.server.serving import play
    from slingproof.viewer.files import view

__version__ = "0.1.0"

__all__ = [
    "G2",
    "Algebra",
    "Ball",
    "Body",
    "Box",
    "Certificate",
    "Check",
    "Circle",
    "CircuitLevel",
    "Consistency",
    "ContractDifference",
    "Difficulty",
    "Evaluation",
    "Expressivity",
    "Extraction",
    "Face",
    "FailingInstance",
    "Flock",
    "Formula",
    "FormulaLevel",
    "Gadget",
    "GadgetCertificate",
    "GadgetNetlist",
    "GadgetProof",
    "GadgetVerification",
    "GameValue",
    "Generated",
    "HyperAgent",
    "InputError",
    "InputWarning",
    "InvalidProof",
    "Level",
    "Margins",
    "Match",
    "Material",
    "NetlistReduction",
    "Noise",
    "Polygon",
    "Port",
    "QuantifiedFormula",
    "Reduction",
    "Relations",
    "Repair",
    "Repeat",
    "Replay",
    "SequenceReplay",
    "Settlement",
    "Shot",
    "Slab",
    "Slingshot",
    "Solution",
    "Stability",
    "StabilityCertificate",
    "Support",
    "Trained",
    "Transition",
    "Tuning",
    "Verification",
    "algebra",
    "as_formula",
    "catalogue_gadget",
    "check",
    "check_drat",
    "closure",
    "compete",
    "consistent",
    "difficulty",
    "evaluate_hyper_agent",
    "expressivity",
    "extract",
    "extract_netlist",
    "find_failure",
    "gadget_margins",
    "game_body",
    "game_level",
    "generate",
    "netlist_level",
    "new_gadget",
    "parse_formula",
    "parse_problem",
    "play",
    "plot_expressivity",
    "prove_gadget",
    "reach",
    "read_certificate",
    "read_formula",
    "read_gadget",
    "read_hyper_agent",
    "read_level",
    "read_network",
    "read_problem",
    "read_shots",
    "reduce",
    "reduce_variant",
    "relations",
    "render",
    "render_gadget",
    "render_repair",
    "repair",
    "replay",
    "replay_gadget",
    "settle",
    "small_families",
    "solve",
    "solve_game",
    "stability",
    "support",
    "threshold",
    "to_cnfgen",
    "to_numpy",
    "to_pysat",
    "to_sympy",
    "train_hyper_agent",
    "trajectories",
    "tune_gadget",
    "verify",
    "verify_gadget",
    "verify_variant",
    "view",
    "write_certificate",
    "write_dimacs",
    "write_examples",
    "write_gadget",
    "write_hyper_agent",
    "write_level",
    "write_report",
    "write_shots",
    "write_support",
]

export_lazily(__name__)

if "IPython" in sys.modules:
    importlib.import_module("slingproof.notebook.formatters").register()
