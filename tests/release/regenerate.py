#!/usr/bin/env python3
"""Writes tests/data/release from a checkout of the released commit, which tests/run has built.

Never run it on a later commit, and never to make a test pass: the data show what the release did. It is
for adding a case, and refuses any other checkout.
"""

import argparse
import json
import os
import shlex
import shutil
import subprocess
import tempfile
from pathlib import Path
from typing import Any

from release_cases import PROFILE, RESTART_FLAGS, RESTARTS, RUNS, STORE, read_results

RELEASE = "fa7d87b"


def output_of(*command: str | Path, folder: Path) -> str:
    return subprocess.check_output(command, cwd=folder, text=True)


def run(checkout: Path, scratch: Path, command: str, name: str) -> Path:
    driver, *flags = shlex.split(command)
    output_of(checkout / "build" / "examples" / driver, "--threads", "1", "--output", name, *flags, folder=scratch)
    return scratch / name


def store(results: dict[str, Any], path: Path) -> None:
    """One line for each column, rounded far below the tests' tolerance."""
    def column(value: Any) -> str:
        rounded = json.loads(json.dumps(value), parse_float=lambda text: float(f"{round(float(text), 16):.12g}"))
        return json.dumps(rounded, separators=(",", ":"))

    parts = [f'"{part}": {{\n' + ",\n".join(f' "{key}": {column(value)}' for key, value in columns.items()) + "}"
             for part, columns in results.items()]
    path.parent.mkdir(parents=True, exist_ok=True)
    path.write_text("{" + ",\n".join(parts) + "}\n")


def store_interface(checkout: Path, scratch: Path) -> None:
    headers = sorted(str(path.relative_to(checkout / "include")) for path in checkout.glob("include/**/*.hpp"))
    (STORE / "headers.txt").write_text("\n".join(headers) + "\n")
    output_of(os.environ.get("CXX", "c++"), "-std=c++17", "-DWITH_IO", "-I", checkout / "include",
              *output_of("pkg-config", "--cflags", "eigen3", folder=scratch).split(),
              Path(__file__).resolve().with_name("interface_program.cpp"), "-o", "program", "-lnetcdf", "-lz",
              folder=scratch)
    (STORE / "interface.txt").write_text(output_of(scratch / "program", folder=scratch))


def store_runs(checkout: Path, scratch: Path) -> None:
    for name, command in RUNS.items():
        results = read_results(run(checkout, scratch, command, name))
        if name in ("specular", "diffuse"):  # Euler's solution without walls is no measure of these
            del results["exact"], results["summary"]["relative_error"], results["summary"]["l1_density_error"]
        store(results, STORE / "runs" / f"{name}.json")


def store_restarts(checkout: Path, scratch: Path) -> None:
    (scratch / "table.csv").write_text(PROFILE)
    for name, (command, stop, end) in RESTARTS.items():
        target = STORE / "restarts" / name
        unbroken = run(checkout, scratch, f"{command} {RESTART_FLAGS} --t-end {end}", f"unbroken_{name}")
        store(read_results(unbroken), target / "unbroken.json")
        stopped = run(checkout, scratch, f"{command} {RESTART_FLAGS} --t-end {stop}", f"stopped_{name}")
        for file in ("case.toml", "checkpoint.nc", "snapshots.nc", "profile.csv"):
            if (stopped / file).exists():
                shutil.copyfile(stopped / file, target / file)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("checkout", type=Path)
    parser.add_argument("--only", choices=["interface", "runs", "restarts"])
    arguments = parser.parse_args()
    checkout = arguments.checkout.resolve()
    if (not output_of("git", "rev-parse", "HEAD", folder=checkout).startswith(RELEASE)
            or output_of("git", "status", "--porcelain", folder=checkout)):
        parser.error(f"{checkout} is not an unchanged checkout of {RELEASE}")
    STORE.mkdir(exist_ok=True)
    for name, write in {"interface": store_interface, "runs": store_runs, "restarts": store_restarts}.items():
        if arguments.only in (None, name):
            with tempfile.TemporaryDirectory() as scratch:
                write(checkout, Path(scratch))


if __name__ == "__main__":
    main()
