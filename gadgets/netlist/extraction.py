"""The netlist that a level really is, learnt by sending birds through it. No annotation is read.

Each gate is taken through every row of its table, where it stands. From each entrance and each output, birds
are followed to the next input. Shots that miss, graze or overshoot must find no other way in. Since every
bird arrives within the envelope that the next part was tried with, the parts compose. It is all sampled.
"""

import math
import random
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from msgspec.structs import replace

from birdsim.ballistics.aim import lob
from birdsim.errors import NEVER, Deadline
from birdsim.executor import Executor, in_turn
from birdsim.level import MAX_BIRDS, Flock, Level, Shot
from birdsim.physics.engines.world import DEFAULT_ENGINE
from birdsim.physics.harness import Flight, send
from birdsim.physics.outcome import State, Turn
from birdsim.physics.scene import Scene
from birdsim.physics.trials import SharedScene
from birdsim.physics.turn import settle
from formal.circuits.netlist import STATEFUL, TABLES, Netlist, Port, add, connect, new_netlist
from gadgets.library.gates.cell import PITCH
from gadgets.model.envelope import Motion
from gadgets.model.gadget import Port as Passage
from gadgets.netlist.comparison import difference, match
from gadgets.netlist.finding import Site, find_sites, line
from gadgets.verify.exploration import DRAWS

STRAY_SHOTS = 200

# Whatever the start state, these meet every row of the table, and T1 shows the state after each.
_TOURS = {
    "selector": "T1 T1 L1 T1 L1 T1 T1 R1 T1 R1 T1 T1 L1 T1",
    "aut": "T1 T1 T1 L1 L1 T1 T1 L1 T1",
}
_SHARE = 25  # stray shots in one task
_SWEEP = 20  # half tracks to each side of an entrance
_INSIDE = 0.25  # m from a port at which birds start and are seen to leave, since a cap may lie right on it


class Fault(Exception):
    """The level is no circuit of these gates."""

    def __init__(self, reason: str, shots: tuple[Shot, ...] = ()) -> None:
        super().__init__(reason, shots)
        self.reason, self.shots = reason, shots


@dataclass(frozen=True, repr=False)
class Extraction:
    netlist: Netlist  # its nodes are the names of the sites
    sites: dict[str, Site]
    shots: dict[str, Shot]  # into each entrance
    birds: int  # that were sent

    def __repr__(self) -> str:
        return f"<Extraction: {len(self.netlist)} nodes, traced by {self.birds:,} birds>"

    def named_as(self, intended: Netlist) -> "Extraction":
        """The same, with the intended netlist and its names. Raises `Fault` if that is another circuit."""
        if (names := match(self.netlist, intended)) is None:
            raise Fault(f"The level is another circuit: {difference(self.netlist, intended)}.")
        sites = {names[node]: site for node, site in self.sites.items()}
        return Extraction(
            intended, sites, {names[node]: shot for node, shot in self.shots.items()}, self.birds
        )


class _Task(NamedTuple):
    scene: SharedScene
    start: State
    sites: Sequence[Site]
    subject: int  # a site's index; beyond those, a share of the stray shots
    seed: int
    deadline: Deadline


class _Found(NamedTuple):
    open: bool | None
    leads: dict[str, Port]
    birds: int


def extract_netlist(
    level: Level,
    engine: str = DEFAULT_ENGINE,
    seed: int = 0,
    executor: Executor = in_turn,
    deadline: Deadline = NEVER,
    stray_shots: int = STRAY_SHOTS,
) -> Extraction:
    """Raises `Fault`, or `OutOfTime`."""
    if not level.is_plain:
        raise Fault("The level has TNT or birds that are not red, which no gate is made for.")
    if level.spent_birds != "vanish":
        raise Fault("Spent birds stay in the level, so they would pile up in its dead ends.")
    sites = find_sites(level)
    scene = Scene(replace(level, birds=Flock(MAX_BIRDS), annotations={}), engine)
    owned = {key for site in sites if site.kind in (*STATEFUL, "pig") for key in site.movable[:1]}
    if loose := [level.bodies[key].id for key in scene.movable if key not in owned]:
        raise Fault(f"The body {loose[0]} can move, and is not the slider of a gate or the pig in a pit.")
    for slider in (level.bodies[key] for site in sites if site.kind in STATEFUL for key in site.movable):
        if slider.kind == "pig":
            raise Fault(f"The slider {slider.id} is a pig, which no tunnel is meant to kill.")
        if level.material(slider.material).health is not None:  # a few birds would not show it
            raise Fault(f"The slider {slider.id} can break, so enough birds would wear its gate out.")
    settled = settle(scene, deadline)
    if settled.moved or not settled.at_rest:
        raise Fault(
            f"Before any shot, this moves or breaks: {', '.join(sorted(settled.moved)) or 'a slider'}."
        )

    subjects, sent = range(len(sites) + -(-stray_shots // _SHARE)), SharedScene(scene)
    found = executor(
        "Tracing", _examine, [_Task(sent, settled.state, sites, each, seed, deadline) for each in subjects]
    )
    results = []
    for result in found:
        if isinstance(result, Fault):
            raise result
        results.append(result)
    netlist = new_netlist()
    for site, result in zip(sites, results, strict=False):
        add(netlist, site.name, site.kind, **({} if result.open is None else {"open": result.open}))
    for site, result in zip(sites, results, strict=False):
        for output, target in result.leads.items():
            connect(netlist, (site.name, output), target)
    shots = {site.name: _shot(level, site) for site in sites if site.kind == "entrance"}
    return Extraction(
        netlist, {site.name: site for site in sites}, shots, sum(each.birds for each in results)
    )


def _shot(level: Level, site: Site, aside: float = 0.0) -> Shot:
    if shot := lob(level.slingshot, level.gravity, (site.x + aside, site.y)):
        return shot
    raise Fault(f"The slingshot does not reach the {site.name}.")


def _outlet(site: Site, output: str) -> Passage:
    return site.output(output).translated(0.0, _INSIDE)


def _examine(task: _Task) -> _Found | Fault:
    """A fault is returned, not raised, so that the one reported is the first however the work is shared."""
    probe = _Probe(task)
    try:
        if task.subject >= len(task.sites):
            probe.stray()
            if task.subject == len(task.sites):
                probe.sweep()
            return _Found(None, {}, probe.birds)
        site = task.sites[task.subject]
        state = probe.gate(site)
        leads = {name: end for name in site.cell.outputs if (end := probe.tunnel(site, name))}
        return _Found(state, leads, probe.birds)
    except Fault as fault:
        return fault


class _Probe:
    def __init__(self, task: _Task) -> None:
        self.task, self.scene, self.birds = task, task.scene.scene, 0
        self.rng = random.Random(f"{task.seed}/{task.subject}")
        self.inputs = {
            (site.name, name): site.input(name) for site in task.sites for name in site.cell.inputs
        }

    def send(
        self,
        state: State,
        start: Flight | Shot,
        ports: dict[Port, Passage],
        what: str,
        own: Sequence[int] = (),
    ) -> tuple[Port | None, Turn]:
        """The port at which the bird arrives. Only the bodies in `own` may move."""
        self.birds += 1
        lines, shots = list(map(line, ports.values())), (start,) if isinstance(start, Shot) else ()
        draw = self.rng.getrandbits(31)
        turn, crossings = send(self.scene, state, start, lines, self.task.deadline, draw, trails=False)
        if others := turn.moved.difference(self.scene.solids[key].id for key in own):
            raise Fault(f"{what} moves or breaks {min(others)}.", shots)
        if not turn.at_rest:
            raise Fault(f"{what} never comes to rest.", shots)
        for index, _, flight in crossings:
            (node, name), port = list(ports.items())[index]
            if excess := port.excess(motion := Motion.of(flight)):
                seen = f"{what} reaches {name} of the {node} with {motion}"
                raise Fault(f"{seen}; its {excess[0]} is outside the envelope.", shots)
            return (node, name), turn
        return None, turn

    def passes(self, site: Site, inputs: Sequence[str]) -> Iterator[tuple[str, str | None, Turn]]:
        outputs, state = (
            {(site.name, name): _outlet(site, name) for name in site.cell.outputs},
            self.task.start,
        )
        for name in inputs:
            flight = site.input(name).translated(0.0, -_INSIDE).sample(self.rng).flight
            what = f"A bird at {name} of the {site.name}"
            end, turn = self.send(state, flight, outputs, what, site.movable)
            state = turn.state
            yield name, end and end[1], turn

    def gate(self, site: Site) -> bool | None:
        """Holds a site to its table, and says whether it starts open."""
        if site.cell.travel and not site.movable:
            raise Fault(f"The {site.name} has no slider.")
        if site.kind == "pig" and not next(self.passes(site, ["in"]))[2].killed:
            raise Fault(f"A bird in the pit of the {site.name} kills no pig.")
        if site.kind == "random":
            wanted = set(site.cell.outputs)
            for _, output, _ in self.passes(site, ["T1"] * DRAWS):
                if not (wanted := wanted - {output}) and self.scene.level.noise:
                    return None
            fault = f"never took {min(wanted)} in {DRAWS} tries" if wanted else "meets no noise"
            raise Fault(f"A bird in the {site.name} {fault}.")
        start = state = None
        for name, output, _ in self.passes(site, _TOURS.get(site.kind, "").split()):
            if state is None:
                start = state = output == "T2"
            row = next(row for row in TABLES[site.kind] if (row.input, row.before) == (name, state))
            if output != row.output:
                raise Fault(
                    f"In the {site.name}, a bird at {name} leaves by {output or 'no output'}; the gate "
                    f"should be {'open' if state else 'closed'} then, and its table says {row.output}."
                )
            state = row.after
        return start

    def tunnel(self, site: Site, output: str) -> Port | None:
        """The input to which an output leads, or None for a dead end."""
        starts: list[Flight | Shot]
        if site.kind == "entrance":
            starts = [
                _shot(self.scene.level, site),
                _shot(self.scene.level, site, self.rng.uniform(-0.3, 0.3)),
            ]
        else:
            port = _outlet(site, output)
            # The bird starts clear of the walls, and slow enough to be within the envelope at the port.
            other = replace(port.sample(self.rng), x=port.centre.x)
            speed = math.sqrt(max(other.speed**2 - 2 * self.scene.level.gravity * _INSIDE, 0.0))
            starts = [port.centre.flight, replace(other, speed=speed).flight]
        what = f"A bird from {output} of the {site.name}"
        ends = [self.send(self.task.start, start, self.inputs, what)[0] for start in starts]
        if ends[0] != ends[1]:
            raise Fault(f"{what} does not always end in the same place.")
        return ends[0]

    def stray(self) -> None:
        """Shots at random, at the rims of entrances and at the gates from outside."""
        level, rng, sites = self.scene.level, self.rng, self.task.sites
        entrances = [site for site in sites if site.kind == "entrance"]
        for number in range(_SHARE):
            shot = Shot(rng.uniform(-180, 180), level.slingshot.max_speed * rng.random() ** 0.5)
            if number % 5 and (targets := entrances if number % 5 < 3 else sites):
                site = rng.choice(targets)
                reach = PITCH * (site.cell.tracks + 1) / 2
                shot = (
                    lob(level.slingshot, level.gravity, (site.x + rng.uniform(-reach, reach), site.y)) or shot
                )
            self.astray(shot)

    def sweep(self) -> None:
        """Shots on every track beside the entrances, where a funnel of another shape could hide."""
        level, (left, _, right, _) = self.scene.level, self.scene.extent
        mouths = {(site.x, site.y) for site in self.task.sites if site.kind == "entrance"}
        steps = range(-_SWEEP, _SWEEP + 1)
        for x, y in sorted({(x + step * PITCH / 2, y) for x, y in mouths for step in steps}):
            known = any((x + side * PITCH / 2, y) in mouths for side in (-1, 0, 1))
            if not known and left < x < right and (shot := lob(level.slingshot, level.gravity, (x, y))):
                self.astray(shot)

    def astray(self, shot: Shot) -> None:
        outlets = {
            (site.name, "out"): _outlet(site, "out") for site in self.task.sites if site.kind == "entrance"
        }
        what = f"A shot at {shot.angle:.2f}° and {shot.speed:.2f} m/s"
        end, _ = self.send(self.task.start, shot, outlets | self.inputs, what)
        if end in self.inputs:
            raise Fault(f"{what} reaches {end[1]} of the {end[0]} by no entrance.", (shot,))
