"""The commands of the hyper-agent: `hyper train`, `hyper evaluate` and `hyper play`."""

import contextlib
import dataclasses
import functools
import random
import sys
import warnings
from collections.abc import Sequence
from typing import TYPE_CHECKING, Annotated, Any

import typer
from typer import Argument, Option

import slingproof
from birdsim.errors import Deadline, InputError, InputWarning
from slingproof.cli import arguments as arg
from slingproof.cli.agents import Player, maker_of, read_player
from slingproof.cli.commands.solving import Budget, Seed
from slingproof.cli.journal import Journal
from slingproof.cli.output import Result, run, usage
from slingproof.cli.progress import progress_bar
from slingproof.cli.results import hyper as results
from slingproof.cli.results import solving as solving_results
from slingproof.cli.sharing import Carried, SharedJob, Work, carrier, run_many
from slingproof.cli.time_limit import time_left

if TYPE_CHECKING:
    from birdsim.agents.baselines import AgentMaker
    from birdsim.level import Level, Shot
    from levelgen.hyper.models import HyperAgent

commands = typer.Typer()
_hyper = typer.Typer(no_args_is_help=True, rich_markup_mode=None)
commands.add_typer(_hyper, name="hyper", help="Train, evaluate and play an agent that chooses among agents.")

Model = Annotated[str, Argument(metavar="MODEL", help="A file from `hyper train`.")]
OwnAgents = Annotated[
    list[str] | None,
    Option(
        "--agent", metavar="FILE.py:CLASS", help="Each of your own that it was trained with, as named then."
    ),
]


@_hyper.command()
def train(
    names: arg.LevelFiles,
    output: arg.Output,
    agents: Annotated[
        list[str] | None,
        Option(
            "--agent",
            metavar="NAME",
            help="tanager, naive, datalab, structure, rules, simulation, or FILE.py:CLASS; repeat it."
            "  [default: the first six]",
        ),
    ] = None,
    game: arg.Game = None,
    games: Annotated[int, Option("--games", metavar="N", help="Games of each agent on each level.")] = 5,
    seed: Seed = 0,
    timeout: arg.Timeout = None,
    jobs: arg.Jobs = None,
    scheduler: arg.Scheduler = None,
    as_json: arg.Json = False,
) -> None:
    """Let agents play levels, and fit a model of each one's score."""

    def job() -> Result:
        from formal.agents import BUILT_IN
        from slingproof.jobs import hyper

        arg.check_output(output, [*arg.levels_in(names), *(read_player(name).file for name in agents or ())])
        with progress_bar() as progress:
            trained = hyper.train_hyper_agent(
                _levels(names, game),
                agents or tuple(BUILT_IN),
                own=_own(agents),
                game=game,
                games=games,
                seed=seed,
                timeout=time_left(),
                jobs=arg.job_count(jobs),
                scheduler=scheduler,
                progress=progress,
            )
        hyper.write_hyper_agent(trained.hyper_agent, output)
        return results.of_training(trained, output)

    run([(output, job)], as_json, timeout=timeout)


@_hyper.command()
def evaluate(
    model: Model,
    names: Annotated[
        list[str] | None,
        Argument(metavar="[LEVEL...]", help="New levels; without any, it is cross-validated."),
    ] = None,
    agents: OwnAgents = None,
    game: arg.Game = None,
    timeout: arg.Timeout = None,
    jobs: arg.Jobs = None,
    scheduler: arg.Scheduler = None,
    as_json: arg.Json = False,
) -> None:
    """Compare it with its best single agent, on levels that it was not trained on."""

    def job() -> Result:
        from slingproof.jobs import hyper

        with progress_bar() as progress:
            evaluation = hyper.evaluate_hyper_agent(
                hyper.read_hyper_agent(model),
                _levels(names, game) if names else None,
                own=_own(agents),
                game=game,
                timeout=time_left(),
                jobs=arg.job_count(jobs),
                scheduler=scheduler,
                progress=progress,
            )
        return results.of_evaluation(evaluation)

    run([(model, job)], as_json, timeout=timeout)


@_hyper.command()
def play(
    context: typer.Context,
    model: Model,
    names: arg.LevelFiles,
    agents: OwnAgents = None,
    game: arg.Game = None,
    budget: Budget = None,
    seed: Seed = 0,
    timeout: arg.Timeout = None,
    jobs: arg.Jobs = None,
    scheduler: arg.Scheduler = None,
    resume: arg.Resume = None,
    as_json: arg.Json = False,
) -> None:
    """Let it play levels against its own agents, as `compete` does."""
    from levelgen.hyper.models import portfolio
    from slingproof.jobs.hyper import read_hyper_agent
    from slingproof.jobs.solving import check_budget

    with usage(model, as_json):
        check_budget(budget)
        Deadline.after(timeout)
        hyper_agent = read_hyper_agent(model)
        makers = portfolio(hyper_agent.training.agents, _own(agents))
    files, carry = arg.levels_in(names), carrier(game=game)
    options = {"budget": budget, "seed": seed}

    def load(file: str) -> Work:
        return functools.partial(_contest, file, carry(file), hyper_agent, makers, options)

    work = (SharedJob(file, functools.partial(load, file), [file]) for file in files)
    journal = Journal(resume, context, [model, *(read_player(name).file for name in agents or ())])
    layout = None if as_json else solving_results.Standings(files, ["hyper", *makers])
    run_many(
        work, as_json, arg.job_count(jobs), scheduler, journal, layout, count=len(files), timeout=timeout
    )


def _levels(names: Sequence[str], game: str | None) -> dict[str, "Level"]:
    """A file that was named must be a level. One that a folder holds is left out if it is none."""
    from birdsim.games import game_named

    levels, carry = {}, carrier(game=None if game is None else game_named(game))
    for file in arg.levels_in(names):
        try:
            levels[file] = carry(file)()
        except InputError as error:
            if file in names:
                raise
            warnings.warn(f"left out: {error}", InputWarning, stacklevel=1)
    return levels


class _Own:
    """A user's agent, in a form that travels to workers and keeps its printing off standard output."""

    def __init__(self, player: Player, rng: random.Random) -> None:
        maker = maker_of(player)
        assert not isinstance(maker, str)
        with contextlib.redirect_stdout(sys.stderr):
            self._agent = maker(rng)

    def shoot(self, level: "Level") -> "Shot":
        with contextlib.redirect_stdout(sys.stderr):
            return self._agent.shoot(level)


def _own(names: Sequence[str] | None) -> dict[str, "AgentMaker"]:
    players = (player for player in map(read_player, names or ()) if not isinstance(maker_of(player), str))
    return {player.name: functools.partial(_Own, player) for player in players}


def _contest(
    file: str,
    carried: Carried,
    hyper_agent: "HyperAgent",
    makers: dict[str, "AgentMaker"],
    options: dict[str, Any],
) -> Result:
    level = carried()
    with arg.blamed_on(file):
        agents = {"hyper": hyper_agent.agent(level, makers), **makers}
        matches = slingproof.compete(level, agents, timeout=time_left(), **options)
    result = solving_results.of_matches(matches, len(level.pigs))
    return dataclasses.replace(result, keys=result.keys | {"expected": hyper_agent.rank(level)})
