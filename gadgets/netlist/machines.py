"""A recognised network as finite machines, for levels whose pigs stand behind gadgets with a memory."""

import math
from collections import Counter, defaultdict

from birdsim.physics.scene import Scene
from formal.machine_logic import TooComplex, logic_of
from formal.machines import Forbidden, Machine, Rule, Wiring
from gadgets.netlist.network import Network, Node, RecognitionError, Terminal
from gadgets.netlist.order_independence import Effect, check_variables


def wiring_of(scene: Scene, network: Network) -> tuple[Wiring, list[Effect]]:
    """With what each opening kills by itself, and all that it may ever move. Raises `RecognitionError`."""
    check_variables(network)
    balls = len(scene.movable) + len(network.openings)  # no more can ever come to one gadget
    machines = tuple(_machine(scene, node, balls) for node in network.nodes)
    wiring = Wiring(machines, tuple(network.links.items()), tuple(each.terminal for each in network.openings))
    _check_one_at_a_time(scene, network, wiring)
    sling = scene.level.slingshot.x, scene.level.slingshot.y
    try:
        logic = logic_of(wiring, scene.level.pigs)
    except TooComplex as error:
        raise RecognitionError(str(error), sling) from None
    except Forbidden as fault:
        node, state = network.nodes[fault.machine], fault.state.partition("\n")[0]
        cause = "has no room for it" if node.gadget.transition(state, fault.input).allowed else "forbids it"
        reason = f"a ball can reach the input {fault.input} of the {node.gadget.name}, which then {cause}"
        raise RecognitionError(reason, node.origin) from None
    if logic.order_matters and 2 * len(scene.level.birds) < len(network.openings):
        raise RecognitionError("the order of shots matters, and there are fewer birds than variables", sling)
    return wiring, _effects(scene, network, wiring)


def _machine(scene: Scene, node: Node, balls: int) -> Machine:
    """Where only so many bodies fit, a state also counts those that have come."""
    gadget, counted = node.gadget, node.capacity < balls
    if any(row.one_of for row in gadget.contract):
        raise RecognitionError(f"the {gadget.name} leaves its output to chance", node.origin)

    def named(state: str, count: int) -> str:
        return f"{state}\n{count}" if counted else state

    rules = tuple(
        Rule(
            named(row.state, count),
            row.input,
            named(row.next or row.state, count + 1),
            row.fires,
            tuple(scene.solids[node.keys[pig]].id for pig in row.kills),
        )
        for row in gadget.contract
        for count in range(math.floor(node.capacity) if counted else 1)
        if row.allowed
    )
    return Machine(gadget.name, named(gadget.states[0], 0), rules)


def _check_one_at_a_time(scene: Scene, network: Network, wiring: Wiring) -> None:
    """A contract is about one ball at a time. Balls that keep apart may only come together to kill pigs."""
    reached: dict[Terminal, Counter[int]] = defaultdict(Counter)  # the most that one ball sends to each node
    for index in reversed(wiring.order):
        for rule in wiring.machines[index].rules:
            sent = (reached[network.links[index, name]] for name in rule.fires)
            reached[index, rule.input] |= sum(sent, Counter([index]))
    for index in {index for input in wiring.inputs for index, balls in reached[input].items() if balls > 1}:
        node = network.nodes[index]
        steers = len({(row.input, row.fires) for row in node.gadget.contract}) > len(node.gadget.inputs)
        if steers or any(scene.solids[key].kind != "pig" for key in node.keys.values()):
            raise RecognitionError(f"one bird can send two balls into the {node.gadget.name}", node.origin)


def _effects(scene: Scene, network: Network, wiring: Wiring) -> list[Effect]:
    keys, leaving = {scene.solids[key].id: key for key in scene.movable}, defaultdict(list)
    for output in network.links:
        leaving[output[0]].append(output)
    effects = []
    for index, (variable, input) in enumerate(wiring.inputs):
        fired = wiring.machines[variable].table[wiring.start[variable], input].fires
        outputs, nodes = [(variable, name) for name in fired], {variable}
        for output in outputs:  # grows as it goes
            if (node := network.links[output][0]) not in nodes:
                nodes.add(node)
                outputs += leaving[node]
        own = {network.nodes[variable].keys[name] for name in network.nodes[variable].moved[input]}
        moves = own.union(*(network.nodes[node].keys.values() for node in nodes - {variable}))
        kills = frozenset(keys[pig] for pig in wiring.step(wiring.start, index).kills)
        blocks = frozenset(key for key in moves if scene.solids[key].kind != "pig")
        effects.append(
            Effect(kills, blocks, frozenset(nodes), sum(1 + network.lengths[each] for each in outputs))
        )
    return effects
