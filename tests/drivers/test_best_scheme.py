"""ars2 and ars3 with the fifth-order transports, through the drivers."""

import numpy as np
import pytest

BEST = "--scheme ars2 --transport weno5"
VACUUM = f"shock_tube {BEST} --nx 24 --rank 3 --right 0,0,0,0,0 --t-end 0.01"


def test_sod_has_its_error_and_no_overshoot(run):
    result = run(f"shock_tube {BEST} --rank 3")
    density = result.table("moments")["density"]
    assert result.summary["l1_density_error"] <= 3.2e-3
    assert 0.125 - 1e-6 < density.min() and density.max() < 1 + 1e-6
    assert result.summary["warnings"] == []


@pytest.mark.parametrize("states", ["--right 0,0,0,0,0", "--left 0,0,0,0,1 --right 1,0,0,0,1"])
def test_a_tube_that_opens_to_vacuum_runs_on_its_default_grid(run, states):
    result = run(f"shock_tube {BEST} --nx 50 --rank 2 {states}")
    assert result.summary["l1_density_error"] < 0.01
    assert result.summary["warnings"] == []


def test_empty_cells_are_zeros_and_start_another_run(run):
    result = run(VACUUM)
    last = result.table("moments")[-1]
    assert [last[name] for name in last.dtype.names[1:]] == [0] * 15
    profile = f"inhomogeneous --profile {result.folder}/moments.csv --nv 96 --vmax 10 --rank 3 --t-end 0.01"
    mass = run(f"{profile} {BEST} --flux chang-cooper").table("history")["mass"]
    assert np.ptp(mass) < 1e-13
    run.refused(profile, "density is", "weno5")


def test_the_released_transports_name_the_one_that_takes_vacuum(run):
    run.refused("shock_tube --right 0,0,0,0,1", "--transport weno5")
    assert "near vacuum" in run("shock_tube --right 1e-6,0,0,0,1 --rank 2 --nx 50", status=1).err


@pytest.mark.parametrize("command, end, processes", [
    (f"{VACUUM} --scheme ars3 --boundary specular", 0.02, 3),
    (f"couette {BEST} --nx 5 --nv 16 --rank 3 --eta 1e4", 0.2, 5),
    (f"shock_tube {BEST} --nx 7 --nv 24 --rank-tol 1e-5 --boundary specular", 0.2, 4),
    ("landau --dims 2 --nx 4 --nv 16 --rank 3 --amplitude 0.1 --scheme ars3 --transport upwind5", 1, 4)])
def test_thin_blocks_and_restarts_give_the_same_bits(run, command, end, processes):
    whole = run(f"{command} --t-end {end}")
    first = run(f"{command} --t-end {end * 0.43} --checkpoint-every 1000", processes=processes)
    assert run.resume(command.split()[0], first.folder, f"--t-end {end} --threads 2").tables == whole.tables
