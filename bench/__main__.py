"""Measures the targets and rewrites docs/performance.md. The exit status is 1 if a target is missed."""

import argparse
import compileall
import importlib
import subprocess
import sys

from bench import page
from bench.catalogue import benchmarks
from bench.measuring import ROOT
from bench.running import run


def main() -> int:
    known = {each.name: each for each in benchmarks()}
    parser = argparse.ArgumentParser(prog="python -m bench", description=__doc__)
    parser.add_argument("names", nargs="*", help="by default, every section of the page")
    parser.add_argument("--experiments", action="store_true", help="by default, every experiment instead")
    arguments = parser.parse_args()
    if unknown := set(arguments.names) - set(known):
        parser.error(f"there is no benchmark {min(unknown)!r}; choose from: {', '.join(known)}")
    names = arguments.names or [name for name in known if bool(known[name].home) == arguments.experiments]
    if len(names) == 1:
        for package in ROOT.glob("*/__init__.py"):  # as an installation does; Python may be set not to
            compileall.compile_dir(package.parent, quiet=1)
        (name,) = names
        module = f"bench.targets.{name}"
        met = run(known[name], lambda: importlib.import_module(module).rows(), [*known.values()], page.PAGE)
        return int(not met)
    # Each has a process of its own: on Linux a command inherits the peak memory of whatever started it.
    if failed := [name for name in names if subprocess.call([sys.executable, "-m", "bench", name])]:
        print(f"\nMissed a target, or failed: {', '.join(failed)}.")
    return int(bool(failed))


if __name__ == "__main__":
    try:
        sys.exit(main())
    except KeyboardInterrupt:
        sys.exit(130)
