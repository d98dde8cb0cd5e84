"""The `slingproof` command. Only this package prints or exits."""

import gc
import io
import itertools
import sys

from slingproof.cli.commands import app
from slingproof.cli.interruption import INTERRUPTED, heed_interrupts, prompt_exit
from slingproof.cli.time_limit import count_start_up

_YOUNG_OBJECTS = 50_000  # between two passes of the collector; imports and physics make many, and few cycles


def main() -> None:
    count_start_up()
    gc.set_threshold(_YOUNG_OBJECTS)
    sys.warnoptions.append("ignore:resource_tracker")  # for the process that tidies up after a forced exit
    for stream in sys.stdout, sys.stderr:
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # ¬ and ∨ on a terminal that has neither
    # `--against -e TEXT` says no more than `-e TEXT` does beside a level.
    words = [
        word
        for word, after in itertools.pairwise([*sys.argv[1:], ""])
        if (word, after) != ("--against", "-e")
    ]
    with prompt_exit():
        try:
            heed_interrupts()
            app(words, prog_name="slingproof")
        except KeyboardInterrupt:
            sys.exit(INTERRUPTED)
