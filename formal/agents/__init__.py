"""Agents that each reason in another way, and the names of all the built-in agents."""

from collections.abc import Mapping

from birdsim.agents.baselines import BASELINES, AgentMaker
from formal.agents.rules import RuleAgent
from formal.agents.simulation import SimulationAgent
from formal.agents.structure import StructureAgent

BUILT_IN: Mapping[str, AgentMaker] = {
    **BASELINES,
    "structure": StructureAgent,
    "rules": RuleAgent,
    "simulation": SimulationAgent,
}
