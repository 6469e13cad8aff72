"""The files, restarts and pictures of `simulate`."""

import signal
import subprocess
import sys

import pytest
import xarray

from cases import BOUNDED, BOX, command, needs_simulate, read_walls, replaced, shipped
from harness import GAS, ROOT, contents, wait_until
from snapshots import assert_same_snapshots, load_snapshots

pytestmark = needs_simulate
CUBE = replaced(BOX, "[field]", "z = { max = 1, cells = 2 }\n[field]")
KEEP = "--checkpoint-every 1000 --snapshot-every 0.2"


def test_the_files_and_their_columns(run):
    result = run(command(run, BOUNDED, KEEP))
    totals = "t,mass,momentum1,momentum2,momentum3,kinetic_energy"
    moments = "x,density,u1,u2,u3,temperature,p11,p12,p13,p22,p23,p33,q1,q2,q3,negative_part"
    assert {name: text.split("\n")[0] for name, text in result.tables.items()} == {
        "history.csv": f"{totals},electric_energy,rank1,rank2,magnetic_energy",
        "history_e-.csv": f"{totals},rank1,rank2", "history_H+.csv": f"{totals},rank1,rank2",
        "moments_e-.csv": moments, "moments_H+.csv": moments, "fields.csv": "x,E1,E2,E3,B1,B2,B3,potential",
        "walls.csv": "t,side,species,mass,momentum1,momentum2,momentum3,energy,potential"}
    walls = read_walls(result)
    assert list(walls["t"][::4]) == list(result.table("history")["t"])
    assert list(zip(walls["side"], walls["species"]))[:3] == [("x_lower", "e-"), ("x_lower", "H+"), ("x_upper", "e-")]
    ions = result.table("moments_H+")
    assert ions["p11"] + ions["p22"] + ions["p33"] == pytest.approx(3 * ions["density"] * ions["temperature"])
    snapshots = load_snapshots(result.folder)
    assert snapshots.attrs["format_version"] == 2 and snapshots.attrs["species"] == "e-,H+"
    assert list(snapshots["density_H+"][-1]) == list(ions["density"])


def test_empty_cells_have_zeros(run):
    gas = run(command(run, BOX, "--t-end 0")).table("moments_gas")
    assert not any(gas[name].any() for name in gas.dtype.names[2:])


def test_an_external_field_accelerates_but_is_not_written(run):
    text = replaced(shipped("relaxation"), "mass = 4", "mass = 4\ncharge = 2") + "[field]\nexternal-E = [0, 0.01, 0]\n"
    result = run(command(run, text, "--t-end 1"))
    assert result.table("history")["momentum2"][-1] == pytest.approx(0.02, rel=1e-6)
    assert result.tables["fields.csv"] == "x,E1,E2,E3,B1,B2,B3\n0.5,0,0,0,0,0,0\n"
    assert (result.summary["dt"], result.summary["steps"]) == (1 / 200, 200)


@pytest.mark.parametrize("flags, electrons, ions", [
    ("", (16, 1e-6), (3, 0)), ("--rank 2", (2, 0), (3, 0)), ("--rank-tol 1e-4", (16, 1e-4), (3, 1e-4)),
    ("--rank 5 --rank-tol 1e-4", (5, 1e-4), (3, 1e-4))])
def test_which_ranks_adapt(run, flags, electrons, ions):
    result = run(command(run, BOUNDED, f"--t-end 0 {KEEP} {flags}"))
    stored = xarray.load_dataset(result.checkpoint).attrs
    assert [(stored[f"rank_{name}"][0], stored[f"tolerance_{name}"]) for name in ("e-", "H+")] == [electrons, ions]


@pytest.mark.parametrize("text", [BOUNDED, BOX, shipped("relaxation")], ids=["line", "box", "point"])
def test_the_written_case_repeats_the_run(run, text):
    first = run(command(run, text, "--scheme ars3"))
    again = run(f"simulate {first.folder}/case.toml")
    assert again.tables == first.tables
    assert contents(again.folder)["case.toml"] == contents(first.folder)["case.toml"]
    assert run(f"simulate --config {first.folder}/case.toml").tables == first.tables


@pytest.mark.parametrize("case, flags, processes", [("", "--t-end 0.6", 0), ("case0.toml", "--threads 3", 0),
                                                    ("", "--t-end 0.6", 3)])
def test_a_restart_gives_the_same_bits(run, case, flags, processes):
    whole = run(command(run, BOUNDED, KEEP))
    part = run(command(run, BOUNDED, f"{KEEP} --t-end 0.33"))
    assert run.resume(f"simulate {case}", part.folder, flags, processes=processes).tables == whole.tables
    assert_same_snapshots(part.folder, whole.folder)


def test_threads_and_processes_give_the_same_bits(run):
    one = run(command(run, BOX)).tables
    assert run(command(run, BOX, "--threads 3")).tables == one
    assert run(command(run, BOX), processes=4).tables == one


def test_a_signal_leaves_a_checkpoint(run):
    text = replaced(BOUNDED, "1 + 0.1*t", "1")
    process = run.start(command(run, text, "--t-end 1e6"), "stopped")
    wait_until((run.home / "stopped" / "history_H+.csv").exists)
    process.send_signal(signal.SIGTERM)
    stopped = run.finish(process, "stopped", status=1)
    assert stopped.summary["status"] == "interrupted"
    end = f"--t-end {stopped.summary['time'] + 0.2}"
    assert run.resume("simulate", stopped.folder, end).tables == run(command(run, text, end)).tables


def test_a_restart_refuses_another_case(run):
    first = run(command(run, BOUNDED, KEEP))
    restart = f"--restart {first.checkpoint}"
    run.refused(command(run, replaced(BOUNDED, "mass = 4", "mass = 5"), restart), "species[2].mass")
    run.refused(command(run, "scheme = 'ars3'\n" + BOUNDED, restart), "line 1: scheme", "which has rk4")
    run.refused(f"landau {restart}", "simulate")
    run.refused(f"simulate --restart {run(GAS + ' --checkpoint-every 99').checkpoint}", "inhomogeneous")


@pytest.mark.parametrize("next_run", ["simulate box.toml", GAS])
def test_overwrite_removes_the_species_of_the_run_before(run, next_run):
    (run.home / "box.toml").write_text(BOX)
    folder = run(command(run, BOUNDED), "same").folder
    (folder / "history_old.csv").write_text("the user's own")
    assert "--overwrite" in run(next_run, "same", status=2).err
    run(f"{next_run} --overwrite", "same")
    assert contents(folder).keys() == contents(run(next_run).folder).keys() | {"history_old.csv"}


def test_a_value_that_goes_bad_between_the_checked_times_fails_the_run(run):
    text = replaced(BOUNDED, '"0.05*x"', '"t > 0.16 && t < 0.22 ? -1 : 0"')
    result = run(command(run, text), status=1)
    assert "line 16" in result.err and result.summary["status"] == "failed"


@pytest.mark.parametrize("text, pictures", [
    (BOUNDED, "profiles phase_e- phase_H+ history species walls"),
    (CUBE, "maps_gas fields phase_gas history species walls"),
    (shipped("relaxation"), "phase_light phase_heavy history species")], ids=["line", "cube", "point"])
def test_pictures(run, text, pictures):
    result = run(command(run, text, "--t-end 0.1 --snapshot-every 1"))
    plot = subprocess.run([sys.executable, ROOT / "examples" / "plot.py", result.folder],
                          capture_output=True, text=True)
    assert (plot.returncode, plot.stderr) == (0, "")
    assert plot.stdout.split() == [str(result.folder / f"{name}.png") for name in pictures.split()]
