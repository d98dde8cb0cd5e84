"""Slingproof: formulas become Angry-Birds-style levels, and SAT and physics check that they did.

The names that are imported below are the public interface, and become `__all__`. Each is imported on first
use, so that the command starts quickly and `check` never loads a solver.
"""

import importlib
import sys
from typing import TYPE_CHECKING

from birdsim.exports import export_lazily

if TYPE_CHECKING:
    from birdsim.agents.matches import Match as Match
    from birdsim.ballistics.reach import Face as Face
    from birdsim.ballistics.reach import reach as reach
    from birdsim.ballistics.reach import trajectories as trajectories
    from birdsim.errors import InputError as InputError
    from birdsim.errors import InputWarning as InputWarning
    from birdsim.files.levels import read_level as read_level
    from birdsim.files.levels import read_shots as read_shots
    from birdsim.files.levels import write_level as write_level
    from birdsim.files.levels import write_shots as write_shots
    from birdsim.level import Body as Body
    from birdsim.level import Flock as Flock
    from birdsim.level import Level as Level
    from birdsim.level import Material as Material
    from birdsim.level import Noise as Noise
    from birdsim.level import Repeat as Repeat
    from birdsim.level import Shot as Shot
    from birdsim.level import Slingshot as Slingshot
    from birdsim.physics.replay import Replay as Replay
    from birdsim.physics.replay import replay as replay
    from birdsim.science_birds.building import game_body as game_body
    from birdsim.science_birds.building import game_level as game_level
    from birdsim.science_birds.conversion import in_game as in_game
    from birdsim.shapes import Box as Box
    from birdsim.shapes import Circle as Circle
    from birdsim.shapes import Polygon as Polygon
    from era.algebra.algebras import Algebra as Algebra
    from era.algebra.algebras import algebra as algebra
    from era.difficulty.measure import Difficulty as Difficulty
    from era.difficulty.measure import difficulty as difficulty
    from era.networks.closure import closure as closure
    from era.networks.text import read_network as read_network
    from era.relations import Relations as Relations
    from era.relations import relations as relations
    from era.support.graph import Support as Support
    from era.support.graph import support as support
    from formal.checkers.errors import InvalidProof as InvalidProof
    from formal.circuits.game import GameValue as GameValue
    from formal.circuits.game import solve_game as solve_game
    from formal.cnf import Formula as Formula
    from formal.conversion import as_formula as as_formula
    from formal.conversion import to_cnfgen as to_cnfgen
    from formal.conversion import to_numpy as to_numpy
    from formal.conversion import to_sympy as to_sympy
    from formal.dimacs_writer import write_dimacs as write_dimacs
    from formal.drat.files import check_drat as check_drat
    from formal.games.g2 import G2 as G2
    from formal.games.qbf import QuantifiedFormula as QuantifiedFormula
    from formal.networks.certificate import NetworkCertificate as NetworkCertificate
    from formal.networks.decision import Consistency as Consistency
    from formal.networks.decision import consistent as consistent
    from formal.planning.solution import Solution as Solution
    from formal.sat import to_pysat as to_pysat
    from formal.statics.certificate import StabilityCertificate as StabilityCertificate
    from formal.statics.thresholds import Slab as Slab
    from formal.statics.thresholds import threshold as threshold
    from formal.statics.verdict import Stability as Stability
    from gadgets.library import catalogue_gadget as catalogue_gadget
    from gadgets.library.template import new_gadget as new_gadget
    from gadgets.model.files import read_gadget as read_gadget
    from gadgets.model.files import write_gadget as write_gadget
    from gadgets.model.gadget import Ball as Ball
    from gadgets.model.gadget import Gadget as Gadget
    from gadgets.model.gadget import Port as Port
    from gadgets.model.gadget import Transition as Transition
    from gadgets.netlist.behaviour import ContractDifference as ContractDifference
    from gadgets.netlist.building import netlist_level as netlist_level
    from gadgets.netlist.design import GadgetNetlist as GadgetNetlist
    from gadgets.proof.certificate import GadgetCertificate as GadgetCertificate
    from gadgets.proof.prove import GadgetProof as GadgetProof
    from gadgets.verify.margins import Margins as Margins
    from gadgets.verify.sequence import SequenceReplay as SequenceReplay
    from gadgets.verify.tuning import Tuning as Tuning
    from gadgets.verify.verify import GadgetVerification as GadgetVerification
    from levelgen.hyper.evaluation import Evaluation as Evaluation
    from levelgen.hyper.models import HyperAgent as HyperAgent
    from levelgen.metrics import Expressivity as Expressivity
    from reductions.certificate import Certificate as Certificate
    from reductions.check import Check as Check
    from reductions.circuits.problems import parse_problem as parse_problem
    from reductions.circuits.problems import read_problem as read_problem
    from reductions.interface import Reduction as Reduction
    from reductions.netlist_reduction import NetlistReduction as NetlistReduction
    from reductions.result import Verification as Verification
    from reductions.sat.feasibility import Extraction as Extraction
    from reductions.sat.level import FormulaLevel as FormulaLevel
    from reductions.sat.level import reduce as reduce
    from reductions.testing import FailingInstance as FailingInstance
    from reductions.testing import find_failure as find_failure
    from reductions.testing import small_families as small_families
    from slingproof.jobs.checking import check as check
    from slingproof.jobs.checking import read_certificate as read_certificate
    from slingproof.jobs.checking import write_certificate as write_certificate
    from slingproof.jobs.circuits import CircuitLevel as CircuitLevel
    from slingproof.jobs.circuits import extract_netlist as extract_netlist
    from slingproof.jobs.circuits import reduce_variant as reduce_variant
    from slingproof.jobs.contracts import gadget_margins as gadget_margins
    from slingproof.jobs.contracts import prove_gadget as prove_gadget
    from slingproof.jobs.contracts import replay_gadget as replay_gadget
    from slingproof.jobs.contracts import tune_gadget as tune_gadget
    from slingproof.jobs.contracts import verify_gadget as verify_gadget
    from slingproof.jobs.formulas import parse_formula as parse_formula
    from slingproof.jobs.formulas import read_formula as read_formula
    from slingproof.jobs.generating import Generated as Generated
    from slingproof.jobs.generating import generate as generate
    from slingproof.jobs.hyper import Trained as Trained
    from slingproof.jobs.hyper import evaluate_hyper_agent as evaluate_hyper_agent
    from slingproof.jobs.hyper import read_hyper_agent as read_hyper_agent
    from slingproof.jobs.hyper import train_hyper_agent as train_hyper_agent
    from slingproof.jobs.hyper import write_hyper_agent as write_hyper_agent
    from slingproof.jobs.measuring import expressivity as expressivity
    from slingproof.jobs.measuring import plot_expressivity as plot_expressivity
    from slingproof.jobs.proving import verify as verify
    from slingproof.jobs.proving import verify_variant as verify_variant
    from slingproof.jobs.repairing import Repair as Repair
    from slingproof.jobs.repairing import Settlement as Settlement
    from slingproof.jobs.repairing import repair as repair
    from slingproof.jobs.repairing import settle as settle
    from slingproof.jobs.samples import write_examples as write_examples
    from slingproof.jobs.solving import compete as compete
    from slingproof.jobs.solving import extract as extract
    from slingproof.jobs.solving import solve as solve
    from slingproof.jobs.standing import stability as stability
    from slingproof.jobs.support_files import write_support as write_support
    from slingproof.pictures.files import render as render
    from slingproof.pictures.gadgets import render_gadget as render_gadget
    from slingproof.pictures.repairs import render_repair as render_repair
    from slingproof.reports.folder import write_report as write_report
    from slingproof.server.serving import play as play
    from slingproof.viewer.files import view as view

__version__ = "0.1.0"

export_lazily(__name__)

if "IPython" in sys.modules:
    importlib.import_module("slingproof.notebook.formatters").register()
