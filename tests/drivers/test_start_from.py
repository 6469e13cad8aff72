"""--start-from: a new run from a stored state."""

import numpy as np
import pytest

from cases import BOUNDED, BOX, command, needs_simulate, replaced, shipped
from checkpoint import Checkpoint
from harness import DATA, GAS, PLASMA, TINY, contents

KEEP = "--checkpoint-every 1000"


def assert_totals_carry_over(before, after, table="history"):
    last, first = before.table(table)[-1], after.table(table)[0]
    assert first["t"] == last["t"]
    for name in ("mass", "kinetic_energy"):
        assert first[name] == pytest.approx(last[name], rel=1e-12, abs=0)
    for name in ("momentum1", "momentum2", "momentum3"):
        assert abs(first[name] - last[name]) <= 1e-12 * np.sqrt(last["mass"] * last["kinetic_energy"])


@pytest.mark.parametrize("stored, flags", [
    (GAS, ""), (GAS, "--nx 19"), (GAS, "--nx 3 --nv 25 --vmax 5.5"), (GAS, "--rank 1 --scheme ars2 --transport weno5"),
    (GAS, "--rank-tol 1e-3 --eta 1e6 --scheme split2 --flux chang-cooper"), (GAS, "--rank 6,4 --vmax 9 --nv 20"),
    (TINY["vortex"], "--nx 9 --nv 15"), (TINY["couette"], "--nx 13 --eta 3"), (TINY["relaxation"], "--nv 31"),
    (f"{PLASMA} --dims 3 --nx 3 --t-end 0.1", "--nx 4"), (f"{TINY['shock_tube']} --boundary specular", "--nx 31"),
    (f"{TINY['shock_tube']} --right 0,0,0,0,0 --transport weno5 --nv 48 --t-end 0.01", "--nx 29 --nv 56")])
def test_the_totals_and_the_clock_carry_over(run, stored, flags):
    before = run(f"{stored} {KEEP}")
    end = 1.05 * before.summary["time"]
    after = run(f"{stored.split()[0]} --start-from {before.checkpoint} {flags} --t-end {end}")
    assert_totals_carry_over(before, after)
    assert after.summary["time"] == pytest.approx(end) and after.summary["status"] == "done"


def test_a_smooth_f_carries_over_to_second_order(run):
    def error(nx, nv):
        coarse = run(f"inhomogeneous --nx {nx} --nv {nv} --t-end 0 {KEEP}")
        fine = f"inhomogeneous --nx {3 * nx} --nv 56 --vmax 5.5 --t-end 0 {KEEP}"
        with Checkpoint(run(f"{fine} --start-from {coarse.checkpoint}").checkpoint) as found, \
                Checkpoint(run(fine).checkpoint) as exact:
            return max(abs(found.distribution(j).full() - exact.distribution(j).full()).max() for j in range(3 * nx))

    errors = [error(16, 24), error(32, 48)]
    assert errors[0] / errors[1] > 3.5 and errors[1] < 5e-4


def test_the_same_settings_go_on_as_a_restart_does(run):
    case = f"{PLASMA} --scheme split2 --dt 0.05"
    whole = run(f"{case} --t-end 2")
    after = run(f"landau --start-from {run(f'{case} --t-end 1 {KEEP}').checkpoint} --t-end 2")
    assert after.table("history")[-1].tolist()[:7] == pytest.approx(whole.table("history")[-1].tolist()[:7], abs=1e-9)


def test_a_shock_gets_no_overshoot(run):
    before = run(f"shock_tube --nx 20 --nv 24 --rank 2 --t-end 0 {KEEP}")
    density = run(f"shock_tube --start-from {before.checkpoint} --nx 70 --t-end 0").table("moments")["density"]
    assert density == pytest.approx(np.repeat(before.table("moments")["density"][[0, -1]], 35), rel=1e-9)


def test_which_flags_are_taken_over(run):
    before = run(f"{PLASMA} --kappa 0.3 --dt 0.02 --rank-tol 1e-6 --t-end 0.1 {KEEP}")

    def after(flags):
        return run(f"landau --start-from {before.checkpoint} --t-end 0.12 {flags}").summary

    scan = after("--eta 2")
    assert [scan[key] for key in ("eta", "kappa", "nx", "dt", "rank_tol")] == [2, 0.3, 8, 0.02, 1e-6]
    finer = after("--nx 256 --rank 2")
    assert finer["dt"] < 0.01 and "rank_tol" not in finer


def test_such_a_run_restarts_and_repeats(run):
    origin = run(f"{GAS} {KEEP}")
    start = f"inhomogeneous --start-from {origin.folder.name}/checkpoint.nc --nx 12 --history-every 3"
    whole = run(f"{start} --t-end 0.14 --snapshot-every 0.01")
    assert run(f"inhomogeneous --config {whole.folder}/case.toml").tables == whole.tables
    half = run(f"{start} --t-end 0.1205")
    run.refused(f"inhomogeneous --restart {half.checkpoint} --start-from {whole.checkpoint}", "only one of")
    origin.checkpoint.unlink()
    assert run.resume("inhomogeneous", half.folder, "--t-end 0.14").tables == whole.tables


def test_any_number_of_processes_gives_the_same_bits(run):
    before = run(f"{PLASMA} --dims 2 --nx 6 --t-end 0.2 {KEEP}")
    start = f"landau --start-from {before.checkpoint} --nx 7 --nv 20 --t-end 0.3"
    assert run(start, processes=4).tables == run(start).tables


def test_a_released_checkpoint_starts_a_run(run):
    after = run(f"landau --start-from {DATA}/checkpoint_v1.nc --nx 10 --nv 24 --t-end 0.4")
    with Checkpoint(DATA / "checkpoint_v1.nc") as stored:
        mass = 4 * np.pi * np.mean([stored.distribution(j).marginal() for j in range(stored.cells[0])])
        assert after.table("history")[0].tolist()[:2] == pytest.approx((stored.time, mass), rel=1e-12)


def test_refusals(run):
    before = run(f"{GAS} {KEEP}")
    start = f"inhomogeneous --start-from {before.checkpoint}"
    run.refused(f"{start} --vmax 3 --t-end 1", "would cut off", "[-3, 3]", "[-6, 6]")
    run.refused(start, "already at t = 0.1")
    run.refused(f"{start} --nv 3 --rank 1 --vmax 30 --t-end 1", "temperature")
    run.refused(f"landau --start-from {before.checkpoint}", "has the box [0,1] along x")
    run.refused(f"vortex --start-from {before.checkpoint}", "axes in space")
    run.refused("inhomogeneous --start-from absent.nc", "absent.nc")
    run.refused(f"inhomogeneous --restart {before.checkpoint} --nx 16", "--start-from")
    files = contents(before.folder)
    assert "give another" in run(f"{start} --t-end 1 --overwrite", before.folder.name, status=2).err
    assert contents(before.folder) == files


@needs_simulate
def test_simulate_with_another_case_file(run):
    before = run(command(run, BOUNDED, KEEP))
    other = replaced(BOUNDED, "cells = 8", "cells = 13", "max = 7, points = 16", "max = 7.5, points = [24, 18, 20]",
                     "0.5 * n", "5 * n", "rank = 3", "rank = 4")
    after = run(command(run, other, f"--start-from {before.checkpoint} --t-end 0.7"))
    for name in ("e-", "H+"):
        assert_totals_carry_over(before, after, f"history_{name}")
    assert after.table("history")["electric_energy"][0] == pytest.approx(
        before.table("history")["electric_energy"][-1], rel=0.2)
    assert_totals_carry_over(before, run(f"simulate --start-from {before.checkpoint} --scheme ars3 --t-end 0.7"))
    for changed, cause in [(BOX, "the species e-,H+"), (replaced(BOUNDED, "mass = 4", "mass = 5"), "the mass 4")]:
        run.refused(command(run, changed, f"--start-from {before.checkpoint} --t-end 1"), cause)


@needs_simulate
def test_simulate_keeps_the_energy_of_maxwells_fields(run):
    text = shipped("weibel")
    before = run(command(run, text, f"--t-end 1 {KEEP}"))
    cells = before.summary["cells"]
    finer = replaced(text, f"cells = {cells}", f"cells = {cells + 7}")
    after = run(command(run, finer, f"--start-from {before.checkpoint} --t-end 1.1"))
    assert_totals_carry_over(before, after)
    for name in ("electric_energy", "magnetic_energy"):
        assert after.table("history")[name][0] == pytest.approx(before.table("history")[name][-1], rel=1e-12, abs=0)
