"""Runs the benchmarks. Each time is the mean of its repeats: on a shared machine the best is a lucky moment."""

import json
import os
import platform
import re
import shlex
import subprocess
import tempfile
import time
from pathlib import Path
from statistics import median
from typing import Any

CHECKOUT = Path(__file__).resolve().parent.parent
ENVIRONMENT = {**os.environ, "OMPI_ALLOW_RUN_AS_ROOT": "1", "OMPI_ALLOW_RUN_AS_ROOT_CONFIRM": "1"}

# By name: seconds, and whichever of these the benchmark counts.
Results = dict[str, dict[str, float]]
COUNTERS = ["flops", "cells", "bytes", "error", "share", "rounds", "halo_bytes", "sent_bytes", "messages", "reductions"]

# Those that take seconds for one iteration are repeated less, and quick ones whose ratios are small, more.
SLOW = "example_full|space/3/32|space/3/16|error/"
CLOSE = "dgemm|kernel_|step/|.*sylvester"


def processor_has(feature: str) -> bool:
    return platform.system() == "Linux" and f" {feature}" in Path("/proc/cpuinfo").read_text()


def run_suite(build: Path, pattern: str, repeats: int) -> Results:
    """Repeats are shuffled, so that the two sides of a ratio meet the same noise."""
    suite = build / "bench" / "benchmarks"
    listed = subprocess.run([suite, "--benchmark_list_tests", f"--benchmark_filter={pattern}"], check=True,
                            capture_output=True, text=True).stdout.split()
    # OpenBLAS falls back on slow kernels for a processor that is newer than it.
    blas = {"OPENBLAS_NUM_THREADS": "1", **({"OPENBLAS_CORETYPE": "SkylakeX"} if processor_has("avx512vl") else {})}
    results: Results = {}
    for kind, count in [(CLOSE, 8 * repeats), (SLOW, min(repeats, 2)), (".", repeats)]:
        names = [name for name in listed if re.match(kind, name)]
        listed = [name for name in listed if name not in names]
        if not names:
            continue
        output = subprocess.run(
            [suite, f"--benchmark_filter=^({'|'.join(names)})$", f"--benchmark_repetitions={count}",
             "--benchmark_min_time=0.03", "--benchmark_enable_random_interleaving", "--benchmark_format=json"],
            check=True, stdout=subprocess.PIPE, env={**os.environ, **blas}).stdout
        for row in json.loads(output)["benchmarks"]:
            if row.get("error_occurred"):
                raise RuntimeError(f"{row['name']}: {row['error_message']}")
            if row["run_type"] == "iteration":
                counters = {key: row[key] for key in COUNTERS if key in row}
                add_repeat(results, re.sub(r"/(real_time|manual_time|iterations:\d+|repeats:\d+)", "", row["run_name"]),
                           {"seconds": row["real_time"] * 1e-9, **counters})
    return results


def add_repeat(results: Results, name: str, figures: dict[str, float]) -> None:
    earlier = results.get(name, {"repeats": 0})
    repeats = earlier["repeats"] + 1
    means = {key: earlier.get(key, 0) + (value - earlier.get(key, 0)) / repeats for key, value in figures.items()}
    results[name] = {**means, "repeats": repeats}


def run_command(command: list[str]) -> dict[str, float]:
    """Its wall time, and the peak memory of the largest of its processes."""
    start = time.perf_counter()
    process = subprocess.Popen(command, stdout=subprocess.DEVNULL, env=ENVIRONMENT)
    _, status, usage = os.wait4(process.pid, 0)
    process.returncode = os.waitstatus_to_exitcode(status)
    if process.returncode != 0:
        raise subprocess.CalledProcessError(process.returncode, command)
    return {"seconds": time.perf_counter() - start,
            "bytes": usage.ru_maxrss * (1 if platform.system() == "Darwin" else 1024)}


def time_command(command: list[str]) -> float:
    return run_command(command)["seconds"]


def run_driver(build: Path, command: str, processes: int = 1) -> dict[str, Any]:
    """Its summary, with the `seconds` and `bytes` of the whole command."""
    driver, *flags = shlex.split(command)
    launcher = ["mpirun", "--oversubscribe", "-n", str(processes)] if processes > 1 else []
    with tempfile.TemporaryDirectory() as folder:
        whole = run_command([*launcher, str(build / "examples" / driver), *flags, "--threads", "1", "--quiet",
                             "--output", folder])
        return {**json.loads((Path(folder) / "summary.json").read_bytes()), **whole}


def weigh_processes(build: Path) -> Results:
    """The same small run shows what a process takes for its libraries."""
    command = "landau --dims 3 --nv 24 --rank 2 --eta 1 --t-end 0.005 --nx "
    return {f"memory/{processes}": {"bytes": run_driver(build, command + "60", processes)["bytes"],
                                    "idle_bytes": run_driver(build, command + "7", processes)["bytes"]}
            for processes in range(1, 9)}


def time_processes(build: Path) -> Results:
    lines = subprocess.run(["mpirun", "--oversubscribe", "-n", "2", build / "bench" / "two_processes"], check=True,
                           stdout=subprocess.PIPE, text=True, env=ENVIRONMENT).stdout.splitlines()
    return {f"processes/{case['cells']}": case for case in map(json.loads, lines)}


def time_output(build: Path, repeats: int) -> Results:
    results: Results = {}
    # Loading the program's libraries is no output, and does not grow with the run.
    loading = median(time_command([str(build / "examples" / "landau"), "--version"]) for _ in range(4 * repeats))
    for command in ["inhomogeneous", "landau --eta 1 --t-end 0.2"]:
        runs = [run_driver(build, command) for _ in range(2 * repeats)]
        share = median((run["seconds"] - loading) / run["seconds_stepping"] - 1 for run in runs)
        results[f"output/{command}"] = {"seconds": median(run["seconds_stepping"] for run in runs), "share": share}
    return results


def compile_command(build: Path, source: str) -> list[str]:
    cache = (build / "CMakeCache.txt").read_text()
    compiler, eigen = (re.findall(rf"^{key}:\w+=(.*)$", cache, re.MULTILINE)[0]
                       for key in ["CMAKE_CXX_COMPILER", "Eigen3_DIR"])
    return [compiler, "-std=c++17", "-O2", f"-I{CHECKOUT}/include", f"-I{eigen}/../../../include/eigen3",
            str(CHECKOUT / "examples" / source)]


def time_compiler(build: Path) -> Results:
    command = [*compile_command(build, "tutorial/first.cpp"), "-c", "-o", os.devnull]
    ways = {"from the headers alone": command, "with `ttkin::compiled`": [*command, "-DTTKIN_COMPILED"]}
    return {f"compile/{name}": {"seconds": min(time_command(way) for _ in range(2))} for name, way in ways.items()}


def time_flags(build: Path, repeats: int) -> Results:
    """own_solver, built for each of the instruction sets that this processor has."""
    choices = ["-march=native", "none"]
    if processor_has("avx512f"):
        choices.insert(1, "-march=haswell")
    results: Results = {}
    with tempfile.TemporaryDirectory() as folder:
        for flag in choices:
            subprocess.run([*compile_command(build, "own_solver.cpp"), "-DNDEBUG", *([] if flag == "none" else [flag]),
                            "-o", f"{folder}/{flag}"], check=True)
        for flag in choices * 3 * repeats:
            add_repeat(results, f"flags/{flag}", {"seconds": time_command([f"{folder}/{flag}"])})
    return results
