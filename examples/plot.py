#!/usr/bin/env python3
"""Draws a run's folder, finished or not, saves the pictures in it and prints their paths."""

import argparse
import os
import sys
from pathlib import Path

from plotting.interpreter import ensure_modules


def show(path: Path) -> None:
    """A name need not be text in the terminal's encoding."""
    sys.stdout.buffer.write(os.fsencode(path) + b"\n")
    sys.stdout.buffer.flush()


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", metavar="DIR", type=Path, help="the folder that a driver wrote")
    parser.add_argument("--animate", action="store_true", help="also write the x-v1 phase plots as GIFs")
    arguments = parser.parse_args()
    ensure_modules()
    os.environ["HDF5_USE_FILE_LOCKING"] = "FALSE"  # which some network file systems refuse

    from plotting.figures import draw_run
    from plotting.phase import animate
    from plotting.run import Run, UnusableRun

    try:
        run = Run(arguments.folder)
        drawn = 0
        for drawn, path in enumerate(draw_run(run), 1):
            show(path)
        for note in run.notes:
            print(f"{parser.prog}: {note}", file=sys.stderr)
        if arguments.animate:
            for name in [kind.name for kind in run.species if kind.is_kinetic] or [""]:
                show(animate(run, name))
        elif not drawn:
            print(f"{parser.prog}: the run in {run.folder} has written nothing to draw yet", file=sys.stderr)
    except UnusableRun as error:
        print(f"{parser.prog}: {error}", file=sys.stderr)
        return 2
    except OSError as error:
        print(f"{parser.prog}: {error}; check the free space and the permissions", file=sys.stderr)
        return 1
    return 0


if __name__ == "__main__":
    sys.exit(main())
