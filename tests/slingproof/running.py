"""Runs the command in this process, or in one of its own."""

import contextlib
import json
import os
import shlex
import signal
import subprocess
from pathlib import Path

from typer.testing import CliRunner

from slingproof.cli.commands import app

ROOT = Path(__file__).parents[2]
PATIENCE = 300  # seconds, after which a process is taken to hang


@contextlib.contextmanager
def started(words, **options):
    """A process that hears Ctrl-C, in a group of its own. Nothing of the group outlasts the block."""
    with subprocess.Popen(
        words,
        start_new_session=True,
        preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # a background job ignores it
        **options,
    ) as process:
        try:
            yield process
        finally:
            with contextlib.suppress(ProcessLookupError):
                os.killpg(process.pid, signal.SIGKILL)


def run(line, status=0, **options):
    result = CliRunner().invoke(app, shlex.split(line), catch_exceptions=False, **options)
    assert status in (None, result.exit_code), result.output
    return result


def objects(line, status=0, **options):
    return [json.loads(text) for text in run(f"{line} --json", status, **options).stdout.splitlines()]
