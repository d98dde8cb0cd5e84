"""The hyper-agent's results as lines for people and as keys for `--json`."""

import dataclasses
from typing import TYPE_CHECKING

from slingproof.cli.output import Result
from slingproof.cli.results.measuring import table

if TYPE_CHECKING:
    from levelgen.hyper.evaluation import Comparison, Evaluation, Gain
    from slingproof.jobs.hyper import Trained


def of_training(trained: "Trained", output: str) -> Result:
    training = trained.hyper_agent.training
    chosen = dict(zip(training.agents, training.regressions, strict=True))
    rows = [
        [name, *(f"{e:.1f}" for e in errors.values()), chosen[name]]
        for name, errors in trained.errors.items()
    ]
    lines = [
        f"trained on {len(training.levels):,} levels, with {training.games} games of each agent on each",
        "Root mean square error of each agent's expected lead over their mean score, cross-validated:",
        *table([["agent", *trained.errors[training.agents[0]], "chosen"], *rows]),
    ]
    keys = {"output": output, "levels": len(training.levels), "errors": trained.errors, "regressions": chosen}
    return Result("written", "sampled", lines, keys)


def of_evaluation(evaluation: "Evaluation") -> Result:
    how = f"in {evaluation.folds} folds" if evaluation.folds else "that it was not trained on"
    rows = [
        [
            each.attempts,
            *(f"{each.score[player]:.0f} ({each.won[player]:.1f})" for player in each.score),
            "/".join(each.single),
            _gain(each),
            each.finding,
        ]
        for each in evaluation.comparisons
    ]
    head = ["attempts", *evaluation.comparisons[0].score, "single is", "gain (95% interval)", "hyper is"]
    firsts = ", ".join(f"{name} on {count}" for name, count in evaluation.first_choices.items())
    lines = [f"measured on {evaluation.levels:,} levels {how}", "Mean best score (levels won):"]
    lines += *table([head, *rows]), f"It starts with {firsts}."
    lines.append(
        f"A perfect chooser would gain {_gain(evaluation.perfect)} at the first attempt, luck included."
    )
    if evaluation.informed:
        lines.append(f"One that has seen a level's other games gains {_gain(evaluation.informed)}.")
    return Result("measured", "sampled", lines, dataclasses.asdict(evaluation))


def _gain(found: "Comparison | Gain") -> str:
    return f"{found.gain:+.1f} ({found.interval[0]:+.1f} to {found.interval[1]:+.1f})"
