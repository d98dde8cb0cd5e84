"""The four variants, whose levels are circuits of gates: build one, or recognise its netlist.

`timeout`, `jobs`, `scheduler` and `progress` are as for `verify`.
"""

from typing import NamedTuple

from birdsim.errors import Deadline, InputError
from birdsim.level import Level
from birdsim.physics.engines.world import DEFAULT_ENGINE
from formal.circuits.netlist import Netlist
from formal.conversion import FormulaLike
from gadgets.netlist.building import netlist_level
from reductions.account import examine
from reductions.circuits.problems import Problem, as_problem, build
from reductions.options import Options
from reductions.probing.prober import Prober
from slingproof.batch import Progress, executor


class CircuitLevel(NamedTuple):
    """A variant's level, and the netlist that it was built from."""

    level: Level
    netlist: Netlist


def reduce_variant(
    variant: str,
    problem: Problem | FormulaLike,
    *,
    max_speed: float | None = None,
    seed: int = 0,
    as_published: bool = False,
) -> CircuitLevel:
    """Build the level of one of the four variants, which is a circuit of gates.

    Args:
        variant: `abpd`, `abed`, `abps` or `abes`.
        problem: What `parse_problem` returns, its text, the `Path` of its file, or anything that `as_formula`
            takes.
        max_speed: The slingshot's strength in m/s; it is then raised as high as that needs. By default it is
            as strong as the level needs.
        seed: The seed of the level's noise.
        as_published: Whether to leave out the repairs of the paper's construction.

    Returns:
        The `level` and its `netlist`.

    Raises:
        InputError: If the problem does not suit the variant, or is too large.
        TypeError: If `problem` is of no type that holds one.

    References:
        Stephenson, Renz and Ge, "The Computational Complexity of Angry Birds".

    Examples:
        >>> import slingproof
        >>> len(slingproof.reduce_variant("abpd", "x | y").level.birds)
        5
    """
    built = build(variant, as_problem(variant, problem), as_published=as_published)
    return CircuitLevel(
        netlist_level(built.netlist, built.birds, max_speed=max_speed, seed=seed), built.netlist
    )


def extract_netlist(
    level: Level,
    *,
    engine: str = DEFAULT_ENGINE,
    seed: int = 0,
    timeout: float | None = None,
    jobs: int = 1,
    scheduler: str | None = None,
    progress: Progress | None = None,
) -> Netlist:
    """Recognise the gates of a level, from its geometry alone.

    Args:
        level: The level.
        engine: The physics engine: `pymunk` or `box2d`.
        seed: The seed of every random choice.
        timeout: Seconds after which to give up.
        jobs: The number of processes.
        scheduler: The address of a Dask cluster, to use in their place.
        progress: Called with a stage's name, the work done and the work in all.

    Returns:
        A `MultiDiGraph` of entrances, gates and pigs, whose edges are the tunnels.

    Raises:
        InputError: Unless gates account for the level.
        TimeoutError: If the time runs out.

    Examples:
        >>> import slingproof
        >>> import networkx as nx
        >>> netlist = nx.MultiDiGraph()
        >>> netlist.add_nodes_from([("go", {"kind": "entrance"}), ("pig", {"kind": "pig"})])
        >>> _ = netlist.add_edge("go", "pig", source="out", target="in")
        >>> found = slingproof.extract_netlist(slingproof.netlist_level(netlist, birds=1))
        >>> sorted(kind for _, kind in found.nodes(data="kind"))
        ['entrance', 'pig']
    """
    deadline = Deadline.after(timeout)
    with executor(jobs, progress, scheduler) as run:
        examination = examine(Prober(level, run, deadline, engine), Options(seed=seed, engine=engine))
    if examination.gates is None:
        reason = "It has no gates." if examination.account.fits else examination.account.reason
        raise InputError(f"the level is no circuit of gates. {reason}")
    return examination.gates.netlist
