"""Verifications and replays as lines for people, and as keys for `--json`."""

from pathlib import Path
from typing import TYPE_CHECKING

from slingproof.cli.output import Result
from slingproof.cli.results import verification

if TYPE_CHECKING:
    from birdsim.physics.replay import Replay
    from birdsim.verdicts import Finding
    from formal.cnf import Formula
    from reductions.result import Verification

_MOST_PIGS_NAMED = 8


def of_verification(result: "Verification", report: Path | None) -> Result:
    lines = verification.lines(result, report)
    return Result(result.verdict, result.basis, lines, _all_keys(result) | {"report": report and str(report)})


def _all_keys(result: "Verification") -> dict[str, object]:
    formula, hostile, account = result.formula, result.hostile, result.composition
    observation = result.certificate.evidence.observation
    return {
        "variant": result.variant,
        "satisfiable": result.satisfiable,
        "same_clauses": result.same_clauses if formula and result.verdict == "verified" else None,
        "assignment": result.assignment,
        "counterexample": result.counterexample,
        "shots": result.certificate.shots,
        "best": result.best,
        "variables": formula and formula.variables,
        "clauses": formula and len(formula.clauses),
        "names": (formula and formula.names) or None,
        **encoding_keys(result.cnf),
        "birds": result.birds,
        "birds_needed": result.birds_needed,
        "physics": result.physics,
        "shots_replayed": result.shots_replayed,
        "games": result.games,
        "findings": list(map(_keys, result.findings)),
        "hostile": hostile
        and hostile.coverage
        and {
            "thorough": hostile.thorough,
            "shots": hostile.coverage.shots,
            "coverage": hostile.coverage,
            "tricks": hostile.tricks,
        },
        "composition": {"fits": account.fits, "reason": account.reason, "place": account.place},
        "probed": bool(observation and observation.probed),
        "engine": result.engine,
        "assumptions": result.assumptions,
        "omissions": result.omissions,
    }


def encoding_keys(formula: "Formula | None") -> dict[str, object]:
    auxiliary = formula.auxiliary if formula else 0
    return {"encoding": "tseitin" if auxiliary else None, "auxiliary_variables": auxiliary}


def _keys(step: "Finding") -> dict[str, object]:
    return {name: getattr(step, name) for name in ("step", "holds", "basis", "detail", "cross_check")}


def of_replay(replay: "Replay") -> Result:
    lines = [f"{replay.verdict} ({replay.basis})"]
    if replay.timed_out:
        lines.append("The time ran out.")
    elif not replay.at_rest:
        when = f"after shot {replay.shots_fired}" if replay.shots_fired else "before the first shot"
        lines.append(f"The level never comes to rest {when}, so the game cannot go on.")
    named = ", ".join(replay.surviving_pigs[:_MOST_PIGS_NAMED]) + ", ..." * (
        replay.pigs_left > _MOST_PIGS_NAMED
    )
    lines += [
        f"shots fired: {replay.shots_fired}",
        f"pigs left: {replay.pigs_left}" + (f" ({named})" if named else ""),
        f"score: {replay.score}",
        f"greatest displacement: {replay.max_displacement:.3f} m",
        f"events: {len(replay.events)} (--json lists them)",
    ]
    keys = {
        "pigs_left": replay.pigs_left,
        "surviving_pigs": replay.surviving_pigs,
        "max_displacement": replay.max_displacement,
        "shots_fired": replay.shots_fired,
        "score": replay.score,
        "at_rest": replay.at_rest,
        "timed_out": replay.timed_out,
        "events": [event._asdict() for event in replay.events],
    }
    return Result(replay.verdict, replay.basis, lines, keys)
