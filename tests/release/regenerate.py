#!/usr/bin/env python3
"""Writes tests/data/release or release2 from a checkout of that released commit, which tests/run has built.

Never run it on a later commit, and never to make a test pass: the data show what the release did. It is
for adding a case, and refuses any other checkout.
"""

import argparse
import json
import os
import re
import shlex
import shutil
import subprocess
import tempfile
from pathlib import Path
from typing import Any

from release_cases import (CASES, CORRECTED, CORRECTED_STARTS, PROFILE, RESTART_FLAGS, RESTARTS, RUNS, SECOND_STORE,
                           SIMULATIONS, STORE, edited_case, read_results)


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


def program_output(checkout: Path, scratch: Path, source: str) -> str:
    output_of(os.environ.get("CXX", "c++"), "-std=c++17", "-DWITH_IO", "-I", checkout / "include",
              *output_of("pkg-config", "--cflags", "eigen3", folder=scratch).split(),
              Path(__file__).resolve().with_name(source), "-o", "program", "-lnetcdf", "-lz", folder=scratch)
    return output_of(scratch / "program", folder=scratch)


def store_interface(checkout: Path, scratch: Path) -> None:
    headers = sorted(str(path.relative_to(checkout / "include")) for path in checkout.glob("include/**/*.hpp"))
    (STORE / "headers.txt").write_text("\n".join(headers) + "\n")
    (STORE / "interface.txt").write_text(program_output(checkout, scratch, "interface_program.cpp"))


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


def store_plasma_interface(checkout: Path, scratch: Path) -> None:
    """Of the headers, those that declare something outside `detail`."""
    headers = sorted(str(path.relative_to(checkout / "include")) for path in checkout.glob("include/**/*.hpp")
                     if re.search(r"^namespace ttkin(::io|::mpi)? \{", path.read_text(), re.MULTILINE)
                     and not path.stem.endswith("_definitions"))
    (SECOND_STORE / "headers.txt").write_text("\n".join(headers) + "\n")
    (SECOND_STORE / "interface.txt").write_text(program_output(checkout, scratch, "plasma_program.cpp"))


def store_simulations(checkout: Path, scratch: Path) -> None:
    for name, (stop, end, _) in SIMULATIONS.items():
        target = SECOND_STORE / name
        target.mkdir(exist_ok=True)
        shutil.copyfile(CASES / f"{name}.toml", scratch / f"{name}.toml")
        command = f"simulate {name}.toml {RESTART_FLAGS}"
        stopped = run(checkout, scratch, f"{command} --t-end {stop}", name)
        for file in ("case.toml", "checkpoint.nc", "snapshots.nc"):
            shutil.copyfile(stopped / file, target / file)
        if name not in CORRECTED:
            unbroken = run(checkout, scratch, f"{command} --t-end {end}", f"unbroken_{name}")
            store(read_results(unbroken), target / "unbroken.json")
        if name not in CORRECTED_STARTS:
            (scratch / "edited.toml").write_text(edited_case(name))
            command = f"simulate edited.toml --start-from {name}/checkpoint.nc --snapshot-every 0 --t-end {end}"
            store(read_results(run(checkout, scratch, command, f"started_{name}")), target / "started.json")


RELEASES = {
    "fa7d87b": {"interface": store_interface, "runs": store_runs, "restarts": store_restarts},
    "6cb0bf7": {"interface": store_plasma_interface, "restarts": store_simulations},
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("checkout", type=Path)
    parser.add_argument("--only", choices=["interface", "runs", "restarts"])
    arguments = parser.parse_args()
    checkout = arguments.checkout.resolve()
    commit = output_of("git", "rev-parse", "HEAD", folder=checkout)[:7]
    if commit not in RELEASES or output_of("git", "status", "--porcelain", folder=checkout):
        parser.error(f"{checkout} is not an unchanged checkout of {' or '.join(RELEASES)}")
    for name, write in RELEASES[commit].items():
        if arguments.only in (None, name):
            with tempfile.TemporaryDirectory() as scratch:
                write(checkout, Path(scratch))


if __name__ == "__main__":
    main()
