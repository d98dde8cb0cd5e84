"""Puts a hostile search into words, and into a finding for the audit."""

from collections.abc import Mapping

from birdsim.verdicts import Finding
from birdsim.wording import counted, some
from reductions.hostile.record import HostilePlay, Kind, Trick

DEEDS: Mapping[Kind, str] = {
    "pig": "a bird reaches a pig",
    "tunnel": "a bird gets into a tunnel",
    "knock-out": "a bird knocks out a body that should stay put",
    "both-values": "one bird gives a variable both values",
    "undo": "a later bird gives a variable its other value too",
    "uneven": "an entrance answers one shot otherwise than another",
    "two-variables": "one shot sets two variables",
    "blocked": "an earlier bird blocks an entrance",
    "dud": "a bird uses up a variable, and kills less than either value does",
    "restless": "the level never comes to rest after a shot",
}


def withstands(play: HostilePlay, entrances: int, unwinnable: bool) -> Finding:
    """For a level with an account. A cheat that does not refute the level still contradicts that account."""
    if (coverage := play.coverage) is None:
        return Finding("hostile", "sampled", None, "The time ran out before the cross-checks were done.")
    if play.cheats:
        return Finding("hostile", "simulated", None, f"{told(play.cheats[0])} That contradicts the account.")
    if unwinnable and (coverage.wins or play.win or play.wins):
        return Finding("hostile", "simulated", None, "A hostile game was won, which contradicts the account.")
    if play.doubts:
        detail = f"No cheat was found in {counted(coverage.shots, 'hostile shot')}. {told(play.doubts[0])}"
        return Finding("hostile", "sampled", None, detail)
    if not coverage.shots:
        return Finding(
            "hostile",
            "sampled",
            True,
            "No hostile shot was fired: there is no bird, or a shot takes too long.",
        )
    detail = (
        f"No cheat was found in {counted(coverage.shots, 'hostile shot')} "
        f"({'thorough' if play.thorough else 'quick'} search). They set off {coverage.entrances_set:,} of "
        f"{counted(entrances, 'entrance')}, in games of up to "
        f"{counted(len(coverage.shots_by_bird), 'bird')}."
    )
    if play.tricks:
        seen = "; ".join(f"{DEEDS[trick.kind]} ({counted(trick.count, 'shot')})" for trick in play.tricks)
        detail += f" Seen, but of no gain to the player: {seen}."
    return Finding("hostile", "sampled", True, detail)


def told(trick: Trick) -> str:
    """In words, a cheat or a doubt."""
    if not trick.cheat:
        return f"A doubt: {DEEDS[trick.kind]}, so a shot that was not tried may do more."
    ending = f" The game of {counted(len(trick.shots), 'shot')} is won." if trick.won else ""
    return (
        f"A cheat: {DEEDS[trick.kind]}. Shot {trick.shot_number} kills {some(trick.pigs)}, "
        f"which is more than honest shots at the same variables can do.{ending}"
    )
