"""A run that is stopped and restarted is the run that was never stopped."""

import random
import resource
import shlex
import shutil
import signal
import subprocess
import time

import pytest

from harness import DRIVERS, GAS, PLASMA, TIMEOUT, TINY, contents, wait_until
from snapshots import assert_same_snapshots, load_snapshots

SCHEMES = ["imex", "imex --conservative", "split", "split2"]
CASES = [*(f"{PLASMA} --dt 0.01 --scheme {scheme}" for scheme in SCHEMES),
         f"{PLASMA} --dt 0.01 --rank 8 --rank-tol 1e-7",
         f"{PLASMA} --cfl 0.05 --scheme split2 --field poisson",
         f"{PLASMA} --dt 0.02 --dims 2 --nx 4",
         *(case for name, case in TINY.items() if name != "landau")]


@pytest.mark.parametrize("stop", [0.08, 0.0777])
@pytest.mark.parametrize("case", CASES)
def test_a_restart_to_a_later_time(run, case, stop):
    case += " --history-every 2"
    first = run(f"{case} --t-end {stop} --checkpoint-every 1000")
    resumed = run.resume(case.split()[0], first.folder, "--t-end 0.155 --threads 2")
    unbroken = run(f"{case} --t-end 0.155")
    assert resumed.tables == unbroken.tables
    assert resumed.summary["steps_limited_by"] == unbroken.summary["steps_limited_by"]


def test_a_chain_of_restarts_keeps_the_snapshots_of_one_run(run):
    case = f"{GAS} --history-every 3 --checkpoint-every 1000 --snapshot-every 0.01"
    result = run(f"{case} --t-end 0")
    for end in (0.001, 0.012, 0.012, 0.0141, 0.0141, 0.016, 0.03, 0.031, 0.04, 0.05):
        result = run.resume("inhomogeneous", result.folder, f"--t-end {end}")
        unbroken = run(f"{case} --t-end {end}")
        assert result.tables == unbroken.tables
        assert_same_snapshots(result.folder, unbroken.folder)


def test_a_restart_into_another_folder_leaves_the_first_alone(run):
    first = run(f"{GAS} --t-end 0.048 --checkpoint-every 5 --snapshot-every 0.04", "first")
    before = contents(first.folder)
    second = run("inhomogeneous --restart first/checkpoint.nc --t-end 0.1")
    assert contents(first.folder) == before
    assert second.tables == run(GAS).tables == run(f"inhomogeneous --config {second.folder}/case.toml").tables
    assert load_snapshots(second.folder).time.values == pytest.approx([0.048, 0.08, 0.1])


@pytest.mark.parametrize("other", [f"{GAS} --eta 2", TINY["heat"]])
def test_a_checkpoint_beside_another_runs_results_does_not_replace_them(run, other):
    folder = run(other).folder
    shutil.copy(run(f"{GAS} --checkpoint-every 99").checkpoint, folder)
    before = contents(folder)
    assert "--overwrite" in run.resume("inhomogeneous", folder, status=2).err
    assert contents(folder) == before
    assert run.resume("inhomogeneous", folder, "--overwrite").tables == run(GAS).tables


def test_a_checkpoint_alone_in_a_folder_goes_on_there(run):
    folder = run.home / "copy"
    folder.mkdir()
    shutil.copy(run(f"{GAS} --t-end 0.05 --checkpoint-every 99").checkpoint, folder)
    assert run.resume("inhomogeneous", folder, "--t-end 0.1").tables == run(GAS).tables


def test_damaged_snapshots_stop_a_restart_before_it_changes_anything(run):
    folder = run(f"{GAS} --checkpoint-every 99 --snapshot-every 0.05").folder
    (folder / "snapshots.nc").write_text("damaged")
    before = contents(folder)
    error = run.resume("inhomogeneous", folder, "--t-end 0.2", status=2).err
    assert "snapshots.nc: cannot read" in error and "move it away" in error
    assert contents(folder) == before
    (folder / "snapshots.nc").unlink()
    assert run.resume("inhomogeneous", folder, "--t-end 0.2").summary["time"] == 0.2


@pytest.mark.parametrize("stop", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_leaves_a_checkpoint(run, stop):
    case = f"{GAS} --history-every 7 --snapshot-every 0.1"
    process = run.start(f"{case} --t-end 1e6", "out")
    wait_until((run.home / "out" / "snapshots.nc").exists)
    time.sleep(0.02)
    process.send_signal(stop)
    stopped = run.finish(process, "out", status=1)
    assert stopped.summary["status"] == "interrupted" and "--restart out/checkpoint.nc" in stopped.err
    end = f"--t-end {stopped.summary['time'] + 0.21}"
    unbroken = run(f"{case} {end}")
    assert run.resume("inhomogeneous", stopped.folder, end).tables == unbroken.tables
    assert_same_snapshots(stopped.folder, unbroken.folder)


@pytest.mark.parametrize("name", ["my run", "it's \"$HOME\";*(ü)", "~", "-x"])
def test_a_shell_takes_the_advice_for_a_restart(run, name):
    process = run.start(f"{GAS} --t-end 1e6 --checkpoint-every 0 --output={shlex.quote(name)}")
    wait_until((run.home / name / "history.csv").exists)
    process.terminate()
    stopped = run.finish(process, name, status=1)
    advice, end = stopped.err.splitlines()[-1].split("go on with ")[1], stopped.summary["time"] + 0.1
    subprocess.run(f"{shlex.quote(str(DRIVERS / 'inhomogeneous'))} {advice} --t-end {end} --threads 1",
                   shell=True, cwd=run.home, check=True, timeout=TIMEOUT)
    assert stopped.summary["time"] == pytest.approx(end, abs=1e-12)


def test_checkpoint_every_0_means_none(run):
    (run.home / "none.toml").write_text("checkpoint-every = 0")
    for flags in ("--checkpoint-every 0", "--config none.toml"):
        assert not run(f"{GAS} {flags}").checkpoint.exists()
        first = run(f"{GAS} --t-end 0.05 --checkpoint-every 5")
        kept = first.checkpoint.read_bytes()
        assert run.resume("inhomogeneous", first.folder, f"--t-end 0.1 {flags}").tables == run(GAS).tables
        assert first.checkpoint.read_bytes() == kept
        assert not run(f"inhomogeneous --config {first.folder.name}/case.toml").checkpoint.exists()


def test_twenty_kills_lose_nothing(run):
    case = f"{PLASMA} --dt 0.01 --rank 6 --rank-tol 1e-7 --history-every 2 --snapshot-every 0.02"
    folder = run.home / "out"
    checkpoint = folder / "checkpoint.nc"
    moments = random.Random(5)

    def written():
        return checkpoint.exists() and checkpoint.stat().st_mtime_ns

    process = run.start(f"{case} --t-end 1e6 --checkpoint-every 3", "out")
    for kill in range(20):
        # Some kills fall into the restart's own start.
        if kill % 4 != 3:
            last = written()
            wait_until(lambda: written() != last or process.poll() is not None)
        else:
            last = folder.stat().st_mtime_ns
            wait_until(lambda: folder.stat().st_mtime_ns != last or process.poll() is not None)
        time.sleep(moments.uniform(0, 0.04))
        process.kill()
        run.finish(process, "out", status=-signal.SIGKILL)
        reached = load_snapshots(folder).time.values[-1]
        if kill < 19:
            process = run.start("landau --restart out/checkpoint.nc")
    end = f"--t-end {reached + 0.105}"
    unbroken = run(f"{case} {end}")
    assert run.resume("landau", folder, end).tables == unbroken.tables
    assert_same_snapshots(folder, unbroken.folder)
    assert contents(folder).keys() == contents(unbroken.folder).keys() | {"checkpoint.nc"}


def file_size_limit(size):
    return {"preexec_fn": lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (size, size))}


@pytest.mark.parametrize("room", [lambda size: 100, lambda size: 3000, lambda size: size // 2,
                                  lambda size: size - 20], ids=["case", "header", "cores", "seal"])
def test_a_full_disk_leaves_the_last_checkpoint_whole(run, room):
    first = run(f"{GAS} --t-end 0.02 --checkpoint-every 5 --history-every 99")
    whole = first.checkpoint.read_bytes()
    full = run.resume("inhomogeneous", first.folder, "--t-end 0.1", status=1,
                      **file_size_limit(room(len(whole))))
    assert "cannot write" in full.err and "free space" in full.err
    assert first.checkpoint.read_bytes() == whole and not list(first.folder.glob("*.part"))
    assert run.resume("inhomogeneous", first.folder, "--t-end 0.1").tables == \
        run(f"{GAS} --history-every 99").tables


def test_a_full_disk_leaves_the_snapshots_whole(run):
    case = f"{GAS} --snapshot-every 0.004"
    room = (run(case).folder / "snapshots.nc").stat().st_size - 10000
    full = run(case, status=1, **file_size_limit(room))
    assert "snapshots.nc.part: cannot write" in full.err and full.summary["status"] == "failed"
    assert list(load_snapshots(full.folder).step) == list(range(full.summary["steps"]))


def test_a_full_disk_tears_no_row(run):
    case = f"{GAS} --history-every 1 --t-end 1"
    full = run(case, status=1, **file_size_limit(5000))
    assert "history.csv: cannot write" in full.err and full.summary["status"] == "failed"
    assert run(case).tables["history.csv"].startswith(full.tables["history.csv"])
    assert full.tables["history.csv"].endswith("\n")
