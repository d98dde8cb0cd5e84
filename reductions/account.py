"""A level under examination: its account, if it has a complete one, and what it was seen to do."""

import functools
from dataclasses import dataclass

from birdsim.wording import counted
from formal.machine_logic import logic_of
from formal.machines import Wiring
from gadgets.library import NAMES
from gadgets.library.gates import kind_of
from gadgets.netlist.contracts import Sampling
from gadgets.netlist.gate_netlist import GateNetlist, gate_netlist
from gadgets.netlist.machines import wiring_of
from gadgets.netlist.network import Network, RecognitionError
from gadgets.netlist.order_independence import Effect, effects
from gadgets.netlist.recognise import recognise
from reductions.evidence import Account, Entrance, Observation
from reductions.options import GADGET_SAMPLES, MOST_SHAPES_TO_PROBE, Options
from reductions.probing.prober import Prober


@dataclass(frozen=True, repr=False)
class Examination:
    """With a complete account the level is a `network`, which has `effects` (a CNF) or `gates` (a game)."""

    prober: Prober
    options: Options
    account: Account
    network: Network | None = None
    effects: list[Effect] | None = None
    gates: GateNetlist | None = None
    wiring: Wiring | None = None  # beside `effects`, if a pig stands behind a gadget with a memory

    @property
    def can_be_observed(self) -> bool:
        """Without an account, a level must be searched for its entrances, and a vast one cannot be."""
        return self.account.fits or self.prober.scene.shapes.total <= MOST_SHAPES_TO_PROBE

    @functools.cached_property
    def travel(self) -> list[int]:
        """For each entrance of a formula's level, the cells that its balls pass."""
        return [effect.travel for effect in self.effects or ()]

    @property
    def usual_travel(self) -> int:
        return sum(self.travel) // max(len(self.travel), 1)

    @functools.cached_property
    def promised(self) -> Observation:
        """What the account says that the entrances do. No bird is fired."""
        assert self.network is not None
        prober, openings, solids = self.prober, self.network.openings, self.prober.scene.solids
        prober.triggers = {opening.shot: opening.struck for opening in openings}
        entrances = []
        for index, opening in enumerate(openings):
            keys = self.effects[index][:2] if self.effects else ((), ())
            kills, moves = (prober.listed(solids[key].id for key in each) for each in keys)
            entrances.append(Entrance(*opening.mouth, opening.shot, kills, moves, at_rest=True))
        struck = {name for opening in openings for name in opening.struck}
        return Observation(
            prober.survey(struck, set(self.network.sealed)),
            tuple(entrances),
            pairs=(),
            probed=False,
            wiring=self.wiring,
        )

    def observe(self, wanted: int | None = None) -> Observation:
        """By the account, with probes to cross-check it; without one, by probes alone. Raises `OutOfTime`."""
        if self.network is None:
            return self.prober.observe(wanted)
        if self.effects is None:
            return self.promised
        pairs = [a + b for a, b in zip(self.travel[::2], self.travel[1::2], strict=True)]
        return self.prober.probed(self.promised, self.options.probed(pairs))


def examine(prober: Prober, options: Options) -> Examination:
    """Take the level's account. Raises `OutOfTime`."""
    sampling = Sampling(options.engine, options.times(GADGET_SAMPLES), options.seed, options.checking)
    try:
        network = recognise(
            prober.scene, prober.settled, sampling, prober.executor, prober.deadline, options.gadgets
        )
        is_circuit = any(kind_of(node.gadget) for node in network.nodes)
        gates = gate_netlist(network) if is_circuit else None
        wiring, kills = (None, None) if is_circuit else _logic(prober, network, bool(options.gadgets))
    except RecognitionError as error:
        return Examination(prober, options, Account(False, str(error), error.place, seed=options.seed))
    account = Account(
        True,
        _described(network) + _order(prober, wiring) * (not is_circuit),
        None,
        "game" if is_circuit else "cnf",
        network.rebounds,
        options.seed,
        proved=network.boxes > 0,
        birds_stay=prober.scene.level.spent_birds != "vanish",
    )
    return Examination(prober, options, account, network, kills, gates, wiring)


def _logic(prober: Prober, network: Network, own_gadgets: bool) -> tuple[Wiring | None, list[Effect]]:
    try:
        return None, effects(network)
    except RecognitionError:
        if own_gadgets or any(node.gadget.name not in NAMES for node in network.nodes):
            return wiring_of(prober.scene, network)
        raise


def _order(prober: Prober, wiring: Wiring | None) -> str:
    if wiring is None:
        return " So each entrance kills the same pigs in every order of shots."
    if logic_of(wiring, prober.scene.level.pigs).order_matters:
        return " The order of shots matters, so every game was played through on the contracts."
    return " By the contracts, the same shots kill the same pigs in every order."


def _described(network: Network) -> str:
    sealed = f", but for {counted(len(network.sealed), 'block')} sealed away" * bool(network.sealed)
    kept = (
        f"kept their contracts in {counted(network.trials, 'trial')} with this level's gravity and "
        f"materials, and birds of up to {network.top_speed:g} m/s"
    )
    if network.boxes:
        kept = "are proved to keep their contracts for any bird, with this level's gravity and materials"
    return (
        f"Every movable body belongs to a gadget{sealed}. The {counted(network.kinds, 'kind')} of gadget "
        f"{kept}. Each output fits the next input, and bodies meet only inside a gadget."
    )
