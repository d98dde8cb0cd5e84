"""Verifications and replays as lines for people, and as keys for `--json`."""

from pathlib import Path
from typing import TYPE_CHECKING

from slingproof.cli.output import Result

if TYPE_CHECKING:
    from birdsim.physics.replay import Replay
    from birdsim.verdicts import Finding
    from reductions.oldcircuits.result import CircuitVerification
    from reductions.verify import Verification

_MARKS = {True: "holds", False: "FAILS", None: "open"}
_MOST_PIGS_NAMED = 8


def of_verification(verification: "Verification", report: Path | None) -> Result:
    formula, best, hostile = verification.formula, verification.best, verification.hostile
    answer = {True: ", satisfiable", False: ", unsatisfiable", None: ""}[verification.satisfiable]
    lines = [
        f"{verification.verdict}{answer} (variables: {formula.variables}, clauses: {len(formula.clauses)})"
    ]
    lines += map(_line, verification.findings)
    lines += (f"{'assumed':16}  {assumption}" for assumption in verification.assumptions)
    composition, observation = verification.composition, verification.certificate.evidence.observation
    if verification.verdict == "verified" and not composition.fits:
        lines.append(f"{'not composed':16}  {composition.reason}")
    shown = {
        "assignment": verification.assignment,
        "best assignment found": best and best.assignment,
        "differing assignment": verification.counterexample and verification.counterexample.assignment,
    }
    lines += (f"{name}: {' '.join(map(formula.name, values))}" for name, values in shown.items() if values)
    if (example := verification.counterexample) and example.kind == "cheat":
        lines += (f"cheating game: angle {shot.angle}, speed {shot.speed}" for shot in example.shots)
    if report:
        lines.append(f"report: {report}")
    keys: dict[str, object] = {
        "satisfiable": verification.satisfiable,
        "assignment": verification.assignment,
        "counterexample": verification.counterexample,
        "shots": verification.shots,
        "best": best,
        "variables": formula.variables,
        "clauses": len(formula.clauses),
        "names": formula.names or None,
        "findings": list(map(_keys, verification.findings)),
        "hostile": hostile
        and hostile.coverage
        and {
            "thorough": hostile.thorough,
            "shots": hostile.coverage.shots,
            "coverage": hostile.coverage,
            "tricks": hostile.tricks,
        },
        "composition": {"fits": composition.fits, "reason": composition.reason},
        "probed": bool(observation and observation.probed),
        "engine": verification.certificate.engine,
        "assumptions": verification.assumptions,
        "report": report and str(report),
    }
    return Result(verification.verdict, verification.basis, lines, keys)


def of_circuit_verification(result: "CircuitVerification", report: Path | None) -> Result:
    lines = [f"{result.verdict}: {result.headline} (variant: {result.variant}, birds: {result.birds:,})"]
    lines += map(_line, result.findings)
    lines += (f"{'not done':16}  {omission}" for omission in result.omissions)
    lines += [f"report: {report}"] if report else []
    keys: dict[str, object] = {
        "variant": result.variant,
        "satisfiable": result.satisfiable,
        "assignment": result.assignment,
        "counterexample": result.counterexample,
        "shots": result.shots if result.satisfiable else None,
        "birds": result.birds,
        "birds_needed": result.birds_needed,
        "physics": result.physics,
        "games": result.games,
        "findings": list(map(_keys, result.findings)),
        "omissions": result.omissions,
        "engine": result.engine,
        "report": report and str(report),
    }
    return Result(result.verdict, result.basis, lines, keys)


def _line(step: "Finding") -> str:
    return f"{_MARKS[step.holds]:5}  {step.basis:9}  {step.detail}"


def _keys(step: "Finding") -> dict[str, object]:
    return {"step": step.step, "holds": step.holds, "basis": step.basis, "detail": step.detail}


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
