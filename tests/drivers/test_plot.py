"""examples/plot.py on finished, failed and running runs."""

import os
import subprocess
import sys

import numpy as np
import pytest
from PIL import Image

from checkpoint import Checkpoint
from harness import GAS, PLASMA, ROOT, TIMEOUT, TINY, UNSTABLE, preloading, read_csv

SCRIPT = ROOT / "examples" / "plot.py"


def plot(*arguments, status=0, **options):
    done = subprocess.run([sys.executable, SCRIPT, *arguments], capture_output=True, text=True,
                          timeout=TIMEOUT, **options)
    assert done.returncode == status and "Traceback" not in done.stderr, done.stderr
    return done


def pictures(done):
    """The names of the printed files, each of which must have colour in it."""
    for path in done.stdout.splitlines():
        with Image.open(path) as image:
            assert np.ptp(np.asarray(image.convert("RGB")), axis=2).max() > 100
    return {os.path.splitext(os.path.basename(path))[0] for path in done.stdout.splitlines()}


@pytest.mark.parametrize("case, status, names", [
    (TINY["homogeneous"], 0, {"marginal"}),
    (f"{TINY['relaxation']} --snapshot-every 0.02", 0, {"marginal", "decay", "phase"}),
    (TINY["shock_tube"], 0, {"profiles"}),
    (f"{TINY['shock_tube']} --boundary specular --t-end 0.4", 0, {"profiles"}),
    (TINY["couette"], 0, {"profiles", "shear"}),
    (TINY["vortex"], 0, {"maps"}),
    (f"{PLASMA} --dims 3 --nx 3 --t-end 0.5", 0, {"maps", "phase", "electric_energy"}),
    (UNSTABLE, 1, {"profiles"})])
def test_each_run_gets_its_pictures(run, case, status, names):
    done = plot(run(case, status=status).folder)
    assert pictures(done) == names | {"history"} and done.stderr == ""


def test_a_running_run_and_its_animation(run):
    folder = run(f"{TINY['two_stream']} --t-end 2").folder
    for name in ("summary.json", "moments.csv"):
        (folder / name).unlink()
    with open(folder / "history.csv", "a") as history:
        history.write("2.1,31.4,1e-")
    assert pictures(plot(folder, "--animate")) == {"profiles", "phase", "history", "electric_energy"}
    with Image.open(folder / "phase.gif") as animation:
        assert animation.n_frames == 3


def test_a_run_that_has_only_begun(run):
    folder = run(GAS).folder
    for name in ("summary.json", "moments.csv", "history.csv"):
        (folder / name).unlink()
    assert "nothing to draw" in plot(folder).stderr
    assert "--snapshot-every" in plot(folder, "--animate", status=2).stderr


def test_the_tables_are_drawn_without_netcdf4(run):
    (run.home / "netCDF4.py").write_text("raise ImportError")
    done = plot(run(f"{GAS} --snapshot-every 1").folder, env={**os.environ, "PYTHONPATH": str(run.home)})
    assert pictures(done) == {"profiles", "history"} and "needs netCDF4" in done.stderr


def test_snapshots_are_drawn_where_locks_fail(run):
    env = {**os.environ, **preloading("network_disk", FLOCK_ERROR="524")}
    assert "phase" in pictures(plot(run(f"{GAS} --snapshot-every 1").folder, env=env))


@pytest.mark.parametrize("name", ["c:/a\\b", os.fsdecode(b"-caf\xe9/file:/a#mode=b?[c] $x^$")],
                         ids=["windows", "latin-1"])
def test_any_folder_that_a_driver_writes_is_read(run, name):
    folder = run(f"{GAS} --snapshot-every 0.05 --checkpoint-every 99", name).folder
    strict = {**os.environ, "PYTHONIOENCODING": "utf-8:strict"}
    done = plot("--animate", "--", name, cwd=run.home, env=strict, errors="surrogateescape")
    assert {f"{name}/phase.png", f"{name}/phase.gif"} < set(done.stdout.splitlines()) and done.stderr == ""
    with Checkpoint(folder / "checkpoint.nc") as stored:
        assert stored.distribution(3).marginal() == pytest.approx(read_csv(folder / "moments.csv")["density"][3])


def test_folders_that_are_no_run(run):
    assert "not a folder" in plot(run.home / "absent", status=2).stderr
    folder = run(GAS, "my run").folder
    assert f"try '{folder}'" in plot(run.home, status=2).stderr
    (folder / "history.csv").write_text("t,mass\n0,1\n1\n")
    assert "history.csv, line 3" in plot(folder, status=2).stderr


@pytest.mark.parametrize("system, outcome", [(None, "not a folder"), ("absent", "numpy and matplotlib")])
def test_a_python_without_the_packages_hands_over_or_names_them(tmp_path, system, outcome):
    other = tmp_path / "python"
    other.write_text(f'#!/bin/sh\nexec "{sys.executable}" "$@"\n')
    other.chmod(0o755)
    start = (f"import runpy, sys; sys.path.insert(0, {str(SCRIPT.parent)!r}); "
             "import plotting.interpreter as i; "
             f"i.SYSTEM_PYTHON = {system or str(other)!r}; sys.argv = [{str(SCRIPT)!r}, 'absent']; "
             "runpy.run_path(sys.argv[0], run_name='__main__')")
    done = subprocess.run([sys.executable, "-I", "-S", "-c", start], capture_output=True, text=True,
                          cwd=tmp_path)
    assert done.returncode != 0 and outcome in done.stderr
