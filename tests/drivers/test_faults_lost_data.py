"""No write fails unnoticed, and checkpoints neither lose nor keep repeating a run's history."""

import os
import resource
import shutil
from concurrent.futures import ThreadPoolExecutor

import netCDF4
import pytest

from harness import DATA, GAS, contents, preloading

FULL_DISK = f"simulate {DATA}/faults/full_disk.toml --quiet"
FREQUENT = f"simulate {DATA}/faults/frequent_checkpoints.toml --quiet"
# Its three snapshots go into a new file, a copy and a twin.
SNAPSHOTS = "inhomogeneous --nx 2 --nv 14 --rank 1 --dt 0.004 --t-end 0.008 --snapshot-every 0.004 --quiet"


def on_disk(run, output, **settings):
    """The environment for tests/support/failing_disk.cpp, which also spares the waits for the disk."""
    return preloading("failing_disk", DISK_FOLDER=str(run.home.resolve() / output), **settings)


def with_calls(run, command, output):
    """A run, and its calls to the disk as (kind, bytes, file)."""
    log = run.home / "calls"
    result = run(command, run.home.resolve() / output, env=on_disk(run, output, DISK_LOG=str(log)))
    lines = (line.split(" ", 2) for line in log.read_text().splitlines())
    return result, [(kind, int(size), os.path.basename(path)) for kind, size, path in lines]


def failing(run, command, numbers, stays_full):
    """Yields the folder, the exit status and the message of a run for each call that is to fail."""
    def attempt(number):
        output = f"fails{number}"
        env = on_disk(run, output, DISK_FAILS_AT=str(number), **({"DISK_STAYS_FULL": "1"} if stays_full else {}))
        process = run.start(command, run.home.resolve() / output, env=env)
        message = process.communicate()[1]
        return run.home / output, process.returncode, message

    with ThreadPoolExecutor(os.cpu_count()) as pool:
        yield from pool.map(attempt, numbers)


def variables(path):
    """But for the notes that tell of the clock on the wall and the flags."""
    with netCDF4.Dataset(path) as file:
        file.set_auto_mask(False)
        return {name: values[...].tobytes() for name, values in file.variables.items()
                if name not in ("note_seconds_stepping", "note_case")}


def assert_tables_are_true(folder, good):
    for path in folder.glob("*.csv"):
        text = path.read_text()
        assert text.endswith("\n") and text.split("\n")[0] == good.tables[path.name].split("\n")[0], path
        if path.name.startswith(("history", "walls")):
            assert good.tables[path.name].startswith(text), path


@pytest.mark.parametrize("stays_full, stride", [(False, 1), (True, 3)], ids=["once", "for_good"])
def test_any_call_that_fails_ends_the_run_and_leaves_a_true_checkpoint(run, stays_full, stride):
    good, calls = with_calls(run, FULL_DISK, "good")
    states = [variables(run(f"{FULL_DISK} --t-end 0.002").checkpoint), variables(good.checkpoint)]
    replaced = [number for number, call in enumerate(calls) if call == ("rename", 0, "checkpoint.nc")]
    assert len(replaced) == 2 and {call[0] for call in calls} == {"write", "flush", "close", "rename"}
    numbers = range(0, len(calls), stride)
    for number, (folder, status, message) in zip(numbers, failing(run, FULL_DISK, numbers, stays_full)):
        assert status == 1 and "No space left on device" in message, calls[number]
        assert not list(folder.glob("*.part"))
        assert_tables_are_true(folder, good)
        written = sum(number > call for call in replaced)
        assert (folder / "checkpoint.nc").exists() == (written > 0), calls[number]
        if written:
            assert variables(folder / "checkpoint.nc") == states[written - 1], calls[number]
        if (folder / "summary.json").exists():
            assert '"failed"' in (folder / "summary.json").read_text(), calls[number]
    last_of_one = run.home / f"fails{replaced[1] // stride * stride}"
    assert run.resume("simulate", last_of_one).tables == good.tables


@pytest.mark.parametrize("stays_full, stride", [(False, 1), (True, 5)], ids=["once", "for_good"])
def test_any_call_that_fails_leaves_true_snapshots(run, stays_full, stride):
    good, calls = with_calls(run, SNAPSHOTS, "good")
    whole = variables(good.folder / "snapshots.nc")
    replaced = [number for number, call in enumerate(calls) if call == ("rename", 0, "snapshots.nc")]
    assert len(replaced) == 3
    numbers = [number for number, call in enumerate(calls) if call[2].startswith("snapshots")][::stride]
    for number, (folder, status, message) in zip(numbers, failing(run, SNAPSHOTS, numbers, stays_full)):
        assert not list(folder.glob("*.part"))
        kept = variables(folder / "snapshots.nc") if number > replaced[0] else {}
        assert all(whole[name].startswith(values) for name, values in kept.items()), number
        assert len(kept.get("time", b"")) >= 8 * sum(number > call for call in replaced), number
        # A twin that fails is replaced by a copy, so that one failure need not end the run.
        if status == 0 and not stays_full:
            assert kept == whole, number
        else:
            assert status == 1 and "cannot write" in message, (number, message)


@pytest.mark.parametrize("command", [GAS, "simulate --help", "simulate --version"])
def test_standard_output_that_is_full(run, command):
    with open("/dev/full", "w") as full:
        assert "standard output: cannot write" in run(command, status=1, stdout=full).err


def test_ten_times_the_steps_write_at_most_ten_times_the_bytes(run):
    short, long = (sum(call[1] for call in with_calls(run, f"{FREQUENT} --t-end {end}", end)[1])
                   for end in ("0.02", "0.2"))
    assert 1e5 < short and long < 11 * short


def holds_its_rows(checkpoint):
    return "note_history" in variables(checkpoint)


@pytest.fixture
def stopped(run):
    """A finished run, and a folder as a kill leaves it: the tables run ahead of the checkpoint, and end torn."""
    command = f"{FREQUENT} --t-end 0.0405"
    good = run(command, "good", env=on_disk(run, "good"))
    room = good.checkpoint.stat().st_size - 1000  # for all but the last checkpoint
    folder = run(command, "stopped", status=1, env=on_disk(run, "stopped"),
                 preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (room, room))).folder
    assert not holds_its_rows(folder / "checkpoint.nc")
    with (folder / "history.csv").open("a") as table:
        table.write("0.0406,12.")
    return good, folder


def alone(run, checkpoint):
    folder = run.home / "alone"
    folder.mkdir()
    shutil.copy(checkpoint, folder)
    return folder


@pytest.mark.parametrize("processes", [0, 2])
def test_a_restart_finds_its_rows_beside_the_checkpoint(run, stopped, processes):
    good, folder = stopped
    assert run(f"simulate --restart {folder}/checkpoint.nc", processes=processes).tables == good.tables
    assert run.resume("simulate", folder).tables == good.tables


def test_the_last_checkpoint_of_a_run_holds_all_its_rows(run, stopped):
    good, _ = stopped
    resumed = run.resume("simulate", alone(run, good.checkpoint))
    assert resumed.tables == good.tables and "note" not in resumed.err


def test_a_checkpoint_without_its_rows_goes_on_and_says_so(run, stopped):
    good, folder = stopped
    resumed = run.resume("simulate", alone(run, folder / "checkpoint.nc"))
    for name, text in resumed.tables.items():
        if name.startswith(("history", "walls")):
            assert f"note: {name} begins at t = 0.04;" in resumed.err
            assert text.split("\n")[1].startswith("0.04,") and good.tables[name].endswith(text.split("\n", 1)[1])
        else:
            assert text == good.tables[name]


@pytest.mark.parametrize("damage", [lambda text: text[:5000], lambda text: text.replace("x_lower", "x_upper", 1)],
                         ids=["cut", "edited"])
def test_other_rows_than_the_checkpoints_are_refused_and_kept(run, stopped, damage):
    good, folder = stopped
    (folder / "walls.csv").write_text(damage(good.tables["walls.csv"]))
    before = contents(folder)
    error = run.resume("simulate", folder, status=2).err
    assert "walls.csv does not begin with the rows" in error and "move it away" in error
    assert contents(folder) == before
    (folder / "walls.csv").unlink()
    assert run.resume("simulate", folder).tables["history.csv"] == good.tables["history.csv"]
