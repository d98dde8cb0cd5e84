"""Slingproof: formulas become Angry-Birds-style levels, and SAT and physics check that they did.

The names in `__all__` are the public interface. Each is imported on first use, so that the command starts
quickly and `check` never loads a solver.
"""

import importlib
import sys
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from birdsim.ballistics.reach import reach, trajectories
    from birdsim.errors import InputError, InputWarning
    from birdsim.files.levels import read_level, read_shots, write_level, write_shots
    from birdsim.level import Body, Flock, Level, Material, Noise, Repeat, Shot, Slingshot
    from birdsim.physics.replay import replay
    from birdsim.shapes import Box, Circle, Polygon
    from era.algebra.algebras import algebra
    from era.difficulty.measure import difficulty
    from era.networks.closure import closure
    from era.networks.text import read_network
    from era.relations import relations
    from era.support.graph import support
    from formal.circuits.game import solve_game
    from formal.cnf import Formula
    from formal.networks.decision import consistent
    from formal.statics.thresholds import Slab, threshold
    from gadgets.library import catalogue_gadget
    from gadgets.model.files import read_gadget, write_gadget
    from gadgets.model.gadget import Ball, Gadget, Port, Transition
    from gadgets.netlist.building import netlist_level
    from reductions.circuits.problems import parse_problem, read_problem
    from reductions.sat.level import reduce
    from slingproof.jobs.checking import check, read_certificate, write_certificate
    from slingproof.jobs.circuits import extract_netlist, reduce_variant
    from slingproof.jobs.contracts import (
        gadget_margins,
        prove_gadget,
        replay_gadget,
        tune_gadget,
        verify_gadget,
    )
    from slingproof.jobs.formulas import parse_formula, read_formula
    from slingproof.jobs.generating import generate
    from slingproof.jobs.hyper import (
        evaluate_hyper_agent,
        read_hyper_agent,
        train_hyper_agent,
        write_hyper_agent,
    )
    from slingproof.jobs.measuring import expressivity, plot_expressivity
    from slingproof.jobs.proving import verify, verify_variant
    from slingproof.jobs.samples import write_examples
    from slingproof.jobs.solving import compete, extract, solve
    from slingproof.jobs.standing import stability
    from slingproof.jobs.support_files import write_support
    from slingproof.pictures.files import render
    from slingproof.pictures.gadgets import render_gadget
    from slingproof.reports.folder import write_report
    from slingproof.server.serving import play
    from slingproof.viewer.files import view

__version__ = "0.1.0"

__all__ = [
    "Ball",
    "Body",
    "Box",
    "Circle",
    "Flock",
    "Formula",
    "Gadget",
    "InputError",
    "InputWarning",
    "Level",
    "Material",
    "Noise",
    "Polygon",
    "Port",
    "Repeat",
    "Shot",
    "Slab",
    "Slingshot",
    "Transition",
    "algebra",
    "catalogue_gadget",
    "check",
    "closure",
    "compete",
    "consistent",
    "difficulty",
    "evaluate_hyper_agent",
    "expressivity",
    "extract",
    "extract_netlist",
    "gadget_margins",
    "generate",
    "netlist_level",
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
    "replay",
    "replay_gadget",
    "solve",
    "solve_game",
    "stability",
    "support",
    "threshold",
    "train_hyper_agent",
    "trajectories",
    "tune_gadget",
    "verify",
    "verify_gadget",
    "verify_variant",
    "view",
    "write_certificate",
    "write_examples",
    "write_gadget",
    "write_hyper_agent",
    "write_level",
    "write_report",
    "write_shots",
    "write_support",
]

_HOMES = {
    "birdsim.ballistics.reach": ("reach", "trajectories"),
    "birdsim.errors": ("InputError", "InputWarning"),
    "birdsim.files.levels": ("read_level", "read_shots", "write_level", "write_shots"),
    "birdsim.level": ("Body", "Flock", "Level", "Material", "Noise", "Repeat", "Shot", "Slingshot"),
    "birdsim.physics.replay": ("replay",),
    "birdsim.shapes": ("Box", "Circle", "Polygon"),
    "era.algebra.algebras": ("algebra",),
    "era.difficulty.measure": ("difficulty",),
    "era.networks.closure": ("closure",),
    "era.networks.text": ("read_network",),
    "era.relations": ("relations",),
    "era.support.graph": ("support",),
    "formal.cnf": ("Formula",),
    "formal.networks.decision": ("consistent",),
    "formal.statics.thresholds": ("Slab", "threshold"),
    "gadgets.library": ("catalogue_gadget",),
    "formal.circuits.game": ("solve_game",),
    "gadgets.model.files": ("read_gadget", "write_gadget"),
    "gadgets.model.gadget": ("Ball", "Gadget", "Port", "Transition"),
    "gadgets.netlist.building": ("netlist_level",),
    "reductions.sat.level": ("reduce",),
    "reductions.circuits.problems": ("parse_problem", "read_problem"),
    "slingproof.jobs.checking": ("check", "read_certificate", "write_certificate"),
    "slingproof.jobs.circuits": ("extract_netlist", "reduce_variant"),
    "slingproof.jobs.contracts": (
        "gadget_margins",
        "prove_gadget",
        "replay_gadget",
        "tune_gadget",
        "verify_gadget",
    ),
    "slingproof.jobs.formulas": ("parse_formula", "read_formula"),
    "slingproof.jobs.generating": ("generate",),
    "slingproof.jobs.hyper": (
        "evaluate_hyper_agent",
        "read_hyper_agent",
        "train_hyper_agent",
        "write_hyper_agent",
    ),
    "slingproof.jobs.measuring": ("expressivity", "plot_expressivity"),
    "slingproof.jobs.proving": ("verify", "verify_variant"),
    "slingproof.jobs.samples": ("write_examples",),
    "slingproof.jobs.solving": ("compete", "extract", "solve"),
    "slingproof.jobs.standing": ("stability",),
    "slingproof.jobs.support_files": ("write_support",),
    "slingproof.pictures.files": ("render",),
    "slingproof.pictures.gadgets": ("render_gadget",),
    "slingproof.reports.folder": ("write_report",),
    "slingproof.server.serving": ("play",),
    "slingproof.viewer.files": ("view",),
}

if not TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        for module, names in _HOMES.items():
            if name in names:
                return getattr(importlib.import_module(module), name)
        raise AttributeError(f"module 'slingproof' has no attribute {name!r}")

    def __dir__() -> list[str]:
        return [*__all__, "__version__"]


if "IPython" in sys.modules:
    importlib.import_module("slingproof.notebook.formatters").register()
