#!/usr/bin/env python3
"""Runs the benchmarks, prints their tables as Markdown, and draws their plots. `bench/run` builds them first."""

import argparse
import json
import sys
from pathlib import Path

sys.path.append(str(Path(__file__).resolve().parent.parent / "examples"))

from plotting.interpreter import ensure_modules  # noqa: E402

ensure_modules()

import charts  # noqa: E402
import measure  # noqa: E402
from problems import time_problems  # noqa: E402
from tables import tables  # noqa: E402


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--filter", metavar="REGEX", help="only these of the suite, and no drivers")
    parser.add_argument("--problems", action="store_true", help="only the times to a given error")
    parser.add_argument("--repeats", type=int, default=4, metavar="N")
    parser.add_argument("--build", type=Path, default=measure.CHECKOUT / "build", metavar="DIR")
    parser.add_argument("--output", type=Path, default=Path("results/bench"), metavar="DIR")
    given = parser.parse_args()
    given.output.mkdir(parents=True, exist_ok=True)
    print("Measuring; the whole suite takes some minutes, and wants an idle machine.", file=sys.stderr)
    results = {} if given.filter else time_problems(given.build.resolve(), given.repeats)
    if not given.problems:
        results |= measure.run_suite(given.build, given.filter or ".", given.repeats)
    if not (given.filter or given.problems):
        results |= measure.time_processes(given.build) | measure.time_output(given.build, given.repeats)
        results |= measure.time_compiler(given.build)
        results |= measure.time_flags(given.build, given.repeats) | measure.weigh_processes(given.build)
        charts.draw(results, given.output / "performance.png")
    (given.output / "figures.json").write_text(json.dumps(results, indent=1))
    print("\n".join(tables(results)))
    print(f"The files are in {given.output}", file=sys.stderr)


if __name__ == "__main__":
    main()
