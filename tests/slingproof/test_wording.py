"""What `--help` and `verify` say to people."""

import re

import pytest
import typer

import slingproof
from slingproof.cli.commands import app
from slingproof.cli.commands.help import SUBJECTS, summary
from slingproof.cli.results.verification import QUESTIONS, lines
from tests.slingproof.running import ROOT, run

PROGRAM = typer.main.get_command(app)


@pytest.mark.parametrize("group", ["", "gadget", "hyper"])
def test_help_has_every_summary_whole(group):
    shown = "".join(run(f"{group} --help").stdout.split())
    for name, command in (PROGRAM.commands[group] if group else PROGRAM).commands.items():
        assert summary(command).endswith(".") and name + summary(command).replace(" ", "") in shown


def test_help_puts_every_command_under_one_subject():
    assert sorted(name for names in SUBJECTS.values() for name in names) == sorted(PROGRAM.commands)
    assert set(SUBJECTS) < set(re.findall(r"^(\w.*):$", run("--help").stdout, re.MULTILINE))
    assert run("verify --help").stdout.split("\n")[0].endswith("[OPTIONS] [FILE]...")


def test_help_names_the_kinds_of_picture_and_no_python_type():
    shown = run("render --help").stdout
    assert all(kind in shown for kind in ("SVG", "PNG", "PDF", "GIF", "[SHOTS]", "--output"))
    assert "<str>" not in shown


def test_every_step_has_its_question():
    source = "".join(file.read_text(encoding="utf-8") for file in ROOT.glob("reductions/**/*.py"))
    assert set(re.findall(r'(?:Finding|failed)\(\s*"(\w+)"', source)) == set(QUESTIONS)


@pytest.mark.parametrize(
    ("formula", "built", "verdict", "words"),
    [
        ("x", "x", "verified", "1 shot killed every pig"),
        ("x & ~x", "x & ~x", "verified", "a pig survives"),
        ("x", "~x", "refuted", "clause1-pig"),
        ("x", None, "unknown", "belongs to no gadget"),
    ],
)
def test_the_verdict_and_its_reason_come_before_the_steps(formula, built, verdict, words):
    loose = slingproof.Level(bodies=[slingproof.Body(y=0.5, shape=slingproof.Box(1, 1))], birds=[])
    result = slingproof.verify(formula, slingproof.reduce(built).level if built else loose)
    verdict_part, _, steps = "\n".join(lines(result, None)).partition("\nSteps:\n")
    assert verdict_part.startswith(f"{verdict}: ") and words in verdict_part
    assert all((verdict_part + steps).count(finding.detail) == 1 for finding in result.findings)
    assert steps.count("? Yes") == sum(finding.holds is True for finding in result.findings)
