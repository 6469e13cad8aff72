"""Several processes on one machine."""

import re
import signal

import pytest

from cases import command, needs_simulate, replaced
from harness import GAS, PLASMA, TINY, UNSTABLE, wait_until
from snapshots import assert_same_snapshots

CASES = {
    "uneven": f"{GAS} --nx 11",
    "blocks one cell wide": f"{PLASMA} --nx 4 --t-end 1 --scheme split2 --transport upwind3",
    "adaptive rank at walls": f"{TINY['couette']} --nx 7 --rank 8 --rank-tol 1e-7",
    "mirrors one cell from a block": f"{TINY['shock_tube']} --nx 5 --boundary specular",
    "2D, adaptive, with threads": f"{TINY['vortex']} --nx 5 --rank 6 --rank-tol 1e-5 --threads 2",
    "2D Poisson": f"{PLASMA} --dims 2 --nx 5 --t-end 0.5 --cfl 0.3",
    "3D Poisson": f"{PLASMA} --dims 3 --nx 3 --t-end 0.5 --scheme split2",
}


@pytest.mark.parametrize("case", CASES)
def test_any_number_of_processes_gives_the_same_bits(run, case):
    flags = f"{CASES[case]} --history-every 2 --snapshot-every 0.05"
    alone = run(flags)
    for processes in (1, 2, 3, 4) if case == "uneven" else (2, 3, 4):
        shared = run(flags, processes=processes)
        assert shared.summary["processes"] == processes
        assert shared.tables == alone.tables
        assert shared.out.count("The files are in") == 1
        assert_same_snapshots(shared.folder, alone.folder)


WALLS = """t-end = 0.05
rank = 2
scheme = "split"
transport = "upwind2"
[space]
x = { max = 2, cells = 7, lower = { kind = "specular", potential = "0.1*y*z + t" }, upper = "specular" }
y = { max = 1, cells = 5 }
z = { max = 1, cells = 3, lower = "specular", upper = { kind = "specular", potential = "0.1*x*cos(2*pi*y)" } }
[field]
solver = "poisson"
[[species]]
name = "e"
charge = -1
grid = { max = 5, points = 10 }
maxwellian = [{ density = "0.1 + 0.05*cos(x + 2*pi*y)*z" }]
"""
PERIODIC = replaced(WALLS, ', lower = { kind = "specular", potential = "0.1*y*z + t" }, upper = "specular"', "",
                    ', lower = "specular", upper = { kind = "specular", potential = "0.1*x*cos(2*pi*y)" }', "")
LINE = replaced(re.sub(r"\n[yz] = .*", "", WALLS), "cells = 7", "cells = 11", "0.1*y*z + ", "", " + 2*pi*y)*z", ")")


@needs_simulate
@pytest.mark.parametrize("text, counts", [(WALLS, range(1, 9)), (PERIODIC, (3, 6, 8)), (LINE, (2, 7))],
                         ids=["walls", "periodic", "line"])
def test_simulate_shares_poissons_equation_among_unequal_blocks(run, text, counts):
    flags = command(run, text, "--history-every 1 --snapshot-every 0.02")
    alone = run(flags)
    assert abs(alone.table("fields")["E1"]).max() > 1e-3
    for processes in counts:
        shared = run(flags, processes=processes)
        assert shared.tables == alone.tables
        assert_same_snapshots(shared.folder, alone.folder)


@pytest.mark.parametrize("before, after", [(2, 0), (0, 3), (4, 2)])
def test_a_restart_on_other_processes(run, before, after):
    case = f"{CASES['2D, adaptive, with threads']} --history-every 1"
    first = run(f"{case} --t-end 0.11 --checkpoint-every 99", processes=before)
    assert run.resume("vortex", first.folder, "--t-end 0.2", processes=after).tables == run(case).tables


def test_a_breakdown_ends_all_with_the_same_message(run):
    alone, shared = run(UNSTABLE, status=1), run(UNSTABLE, status=1, processes=4)
    for line in alone.err.splitlines():
        assert shared.err.count(line) == 1
    assert shared.tables == alone.tables


@pytest.mark.parametrize("flags, output, cause", [
    (GAS, "file/below", "cannot be written"),
    (f"{GAS} --eta -1", "out", "not negative"),
    (f"{GAS} --nx 2", "out", "fewer processes"),
    ("inhomogeneous --restart file", "out", "not a ttkin checkpoint")])
def test_bad_input_ends_all_with_one_message(run, flags, output, cause):
    (run.home / "file").write_text("mine")
    assert run(flags, output, status=2, processes=3).err.count(cause) == 1


@pytest.mark.parametrize("flag, file", [("--checkpoint-every 5", "checkpoint.nc"),
                                        ("--snapshot-every 0.02", "snapshots.nc"), ("", "moments.csv")])
def test_a_failed_write_ends_all_with_one_message(run, flag, file):
    (run.home / "out" / f"{file}.part" / "in the way").mkdir(parents=True)
    assert run(f"{GAS} {flag}", "out", status=1, processes=2).err.count("cannot write") == 1


def test_a_signal_to_mpirun_leaves_a_checkpoint(run):
    process = run.start(f"{GAS} --t-end 1e6", "out", processes=2)
    wait_until((run.home / "out" / "history.csv").exists)
    process.send_signal(signal.SIGTERM)
    end = run.finish(process, "out", status=1).summary["time"] + 0.1
    assert run.resume("inhomogeneous", run.home / "out", f"--t-end {end}").tables == \
        run(f"{GAS} --t-end {end}").tables
