"""The `slingproof` command. Only this package prints or exits."""

import contextlib
import gc
import glob
import io
import itertools
import os
import sys
import traceback

from slingproof.cli.interruption import INTERRUPTED, heed_interrupts, prompt_exit, was_interrupted

_YOUNG_OBJECTS = 50_000  # between two passes of the collector; imports and physics make many, and few cycles
_FAILED = 2  # Python and typer would exit with 1, which says that the claim does not hold
_PIPE_CLOSED = 141  # what a shell reports for a program that SIGPIPE has ended


def main() -> None:
    with prompt_exit():
        try:
            heed_interrupts()
            _run()
        except KeyboardInterrupt:
            sys.exit(INTERRUPTED)
        except SystemExit as end:
            if isinstance(end.__context__, BrokenPipeError):
                sys.exit(_PIPE_CLOSED)
            raise
        except Exception as error:
            if was_interrupted():  # an extension module turns Ctrl-C during its import into an ImportError
                sys.exit(INTERRUPTED)
            with contextlib.suppress(OSError):
                told = f"error: {error}\n" if isinstance(error, OSError) else traceback.format_exc()
                sys.stderr.write(told)
            sys.exit(_FAILED)
        finally:
            _drop_unwritten_output()


def _run() -> None:
    gc.set_threshold(_YOUNG_OBJECTS)
    from slingproof.cli.commands import app  # here, where Ctrl-C is heeded already
    from slingproof.cli.time_limit import count_start_up

    count_start_up()
    sys.warnoptions.append("ignore:resource_tracker")  # for the process that tidies up after a forced exit
    for name in "stdout", "stderr":
        if (stream := getattr(sys, name)) is None:  # it was closed
            setattr(sys, name, io.StringIO())
        elif isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # ¬ and ∨ on a terminal that has neither
    words = expanded(sys.argv[1:]) if os.name == "nt" else sys.argv[1:]
    # `--against -e TEXT` says no more than `-e TEXT` does beside a level.
    words = [word for word, after in itertools.pairwise([*words, ""]) if (word, after) != ("--against", "-e")]
    app(words, prog_name="slingproof")


def expanded(words: list[str]) -> list[str]:
    """With `*` and `?` matched against files, which the shells of Windows leave to the program.

    typer's own expansion would take the formula `~x` for the home folder of a user `x`.
    """
    found: list[str] = []
    for before, word in itertools.pairwise(["", *words]):
        is_pattern = before not in ("-e", "--expression") and ("*" in word or "?" in word)
        files = glob.glob(word.replace("[", "[[]"), recursive=True) if is_pattern else []  # noqa: PTH207
        found += sorted(files) or [word]
    return found


def _drop_unwritten_output() -> None:
    """Or Python would try again as it ends, complain, and exit with 120."""
    for stream in filter(None, (sys.stdout, sys.stderr)):
        try:
            stream.flush()
        except OSError:
            os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
