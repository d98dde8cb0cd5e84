"""The evidence about a circuit: the level is the problem's netlist, and that game is won or is not."""

import functools
import math
from collections.abc import Iterable, Iterator

from birdsim.errors import Deadline
from birdsim.verdicts import Counterexample, Finding, failed
from birdsim.wording import counted
from formal.checkers.strategy import InvalidEvidence, check_bounds, check_strategy
from formal.circuits.logic import Circuit
from formal.circuits.netlist import TABLES, nodes_of, validate
from formal.cnf import Assignment
from gadgets.netlist.comparison import difference, match
from reductions.certificate import Certificate
from reductions.circuits.records import bounds_from, netlist_from, strategy_from


class GameLogic:
    """A `Logic`. The problem's answer is whether its netlist is won with the reduction's birds."""

    same_clauses = True

    def __init__(self, certificate: Certificate, deadline: Deadline) -> None:
        self._certificate, self._evidence, self._deadline = certificate, certificate.evidence, deadline
        self._netlist = netlist_from(certificate.nodes, certificate.tunnels)
        self._circuit, self._chance = Circuit(self._netlist), bool(nodes_of(self._netlist, "random"))
        self._birds = math.inf if certificate.birds is None else certificate.birds
        self._own_birds = self._evidence.reduction_birds or self._birds

    @property
    def satisfiable(self) -> bool | None:
        return self._is_won_with(self._own_birds)

    @property
    def unwinnable(self) -> bool:
        return not self._chance and self._is_won_with(self._birds) is False

    def difference(self) -> Counterexample | None:
        """Under chance a game may be won by luck, and any level may be lost by a poor player."""
        observation, play = self._evidence.observation, self._evidence.hostile
        if observation is None or self._chance:
            return None
        runs = (run for run in self._evidence.runs if len(run.entrances) <= observation.survey.birds)
        wins = [observation.shots(run.entrances) for run in runs if observation.is_won(run)]
        shots = wins[0] if wins else play.win if play else None
        if shots is None or self.satisfiable is not False:
            return None
        answer = answer_in_words(self._certificate.variant, False)
        message = f"A game of {counted(len(shots), 'shot')} wins, but {answer}."
        return Counterexample("differs" if wins else "cheat", message, shots=shots)

    def findings_without_account(self) -> Iterator[Finding]:
        if (finding := self._game()).holds and self._certificate.level_sha256 is None:
            yield finding

    def findings(self) -> Iterator[Finding]:
        yield self._compared()
        yield self._game()
        if self._is_won_with(self._birds) != self.satisfiable:
            won = "wins" if self._is_won_with(self._birds) else "cannot win"
            message = (
                f"With its {counted(int(self._birds), 'bird')} the player {won}, but "
                f"{answer_in_words(self._certificate.variant, bool(self.satisfiable))}; "
                f"the reduction gives {self._own_birds:,}."
            )
            yield failed("game", "sampled", Counterexample("birds", message))
        if self._evidence.mismatch:
            yield Finding(
                "replay", "simulated", None, f"{self._evidence.mismatch} That contradicts the account."
            )
        if self._certificate.games:
            yield self._replayed()

    @functools.cached_property
    def _proved(self) -> tuple[float, float, str]:
        """A sure win takes at least so many birds, and so many are enough; and why a proof was rejected."""
        listed, least, enough = self._certificate, 0.0, math.nan
        try:
            if listed.strategy is not None:
                enough = check_strategy(self._circuit, strategy_from(listed.strategy).get, self._deadline)
            if listed.refutation is not None:
                least = check_bounds(self._circuit, bounds_from(listed.refutation), self._deadline)
        except InvalidEvidence as flaw:
            return 0.0, math.nan, f"The evidence fails: {flaw}."
        return least, enough, ""

    def _is_won_with(self, birds: float) -> bool | None:
        least, enough, _ = self._proved
        return True if enough <= birds else False if least == math.inf or least > birds else None

    def _compared(self) -> Finding:
        account, other = self._evidence.account, self._evidence.other_circuit
        if account and account.encodes == "cnf":
            return failed(
                "netlist", "sampled", Counterexample("differs", "The level is no circuit of gates.")
            )
        if other is not None:
            validate(found := netlist_from(*other))
            if match(found, self._netlist) is None:
                message = f"The level is another circuit: {difference(found, self._netlist)}."
                return failed("netlist", "sampled", Counterexample("differs", message))
        gates, tunnels = len(nodes_of(self._netlist, *TABLES)), self._netlist.number_of_edges()
        detail = f"It is the problem's netlist: {counted(gates, 'gate')} and {counted(tunnels, 'tunnel')}."
        return Finding("netlist", "proved", True, detail)

    def _game(self) -> Finding:
        (least, enough, flaw), search = self._proved, self._evidence.search
        if flaw or self.satisfiable is None or self._is_won_with(self._birds) is None:
            return Finding("game", "proved", None, flaw or self._undecided(least, enough))
        words = answer_in_words(self._certificate.variant, self.satisfiable)
        if search and search.expected != self.satisfiable and self._evidence.as_published:
            truth = answer_in_words(self._certificate.variant, search.expected)
            level = (
                "a checked strategy wins the level" if self.satisfiable else "checked bounds show no sure win"
            )
            message = f"A solver that sees no gates finds that {truth}, but {level}."
            return failed("game", "sampled", Counterexample("differs", message))
        if search and search.expected != self.satisfiable:
            return Finding(
                "game", "proved", None, f"By the netlist {words}, but a solver that sees no gates disagrees."
            )
        always = " on every outcome" * self._chance
        birds = "unlimited birds" if self._own_birds == math.inf else counted(int(self._own_birds), "bird")
        outcome = f"No strategy wins the netlist{always} with {birds}"
        if self.satisfiable:
            outcome = f"A strategy wins the netlist{always} with {enough:,} of its {birds}"
        agreed = f" A solver that sees no gates agrees that {words}." if search else ""
        return Finding("game", "proved", True, f"{outcome}; a separate checker accepts the proof.{agreed}")

    def _undecided(self, least: float, enough: float) -> str:
        listed, search = self._certificate, self._evidence.search
        if listed.strategy is not None:
            return (
                f"The strategy takes {enough:,} birds, and there are {min(self._birds, self._own_birds):,}."
            )
        if listed.refutation is not None:
            return f"The bounds only show that a win takes {least:,} birds."
        if search and search.gave_up:
            return f"The search gave up: {search.gave_up}."
        return "The game's evidence is missing: the time ran out, or it was too long to write."

    def _replayed(self) -> Finding:
        games, moves = self._certificate.games, self._evidence.moves
        wins, fired = sum(game.won for game in games), sum(len(game.entrances) for game in games)
        who = (
            "The strategy"
            if self.satisfiable
            else "The intended strategy, and shots at random once it has none,"
        )
        detail = (
            f"{who} won {wins} of {counted(len(games), 'game')}. "
            f"After each of the {counted(fired, 'bird')}, every gate lay as the tables say."
        )
        if moves and self._chance and self.satisfiable:
            detail += f" The games used {moves[0]:,} of the strategy's {moves[1]:,} moves."
        as_proved = wins == len(games) if self.satisfiable else not (wins and self.unwinnable)
        return Finding("replay", "sampled" if self._chance else "simulated", as_proved or None, detail)


def values_chosen(certificate: Certificate, variables: Iterable[int]) -> Assignment:
    """By the shots that a checked strategy makes. It may list others, for states that it never comes to."""
    circuit = Circuit(netlist_from(certificate.nodes, certificate.tunnels))
    strategy, shot = strategy_from(certificate.strategy or ()), set[str]()

    def policy(state: int) -> str:
        shot.add(strategy[state])
        return strategy[state]

    check_strategy(circuit, policy)
    return tuple(each if f"E{each}.after-true" in shot else -each for each in variables)


def answer_in_words(variant: str, yes: bool) -> str:
    if variant == "abes":
        return "the player wins the game" if yes else "the player cannot force a win"
    return (
        f"the formula is {('unsatisfiable', 'satisfiable')[yes] if variant == 'abpd' else str(yes).lower()}"
    )
