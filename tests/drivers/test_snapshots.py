"""snapshots.nc, as xarray sees it."""

import os
import signal
import subprocess

import numpy as np
import pytest
import xarray

from harness import GAS, MOMENTS, PLASMA, wait_until
from snapshots import load_snapshots


@pytest.mark.parametrize("dims", [1, 2, 3])
def test_snapshots_match_the_tables(run, dims):
    result = run(f"{PLASMA} --dims {dims} --nx 4 --dt 0.05 --t-end 0.52 --snapshot-every 0.2")
    data, gas, history = load_snapshots(result.folder), result.table("moments"), result.table("history")
    assert data.time.values == pytest.approx([0, 0.2, 0.4, 0.52])
    assert data.density.dims == ("time", *"zyx"[3 - dims:])
    assert (data.attrs["driver"], data.attrs["eta"], data.attrs["scheme"]) == ("landau", 0.5, "imex")
    assert all(variable.attrs["long_name"] for variable in data.variables.values())

    last = data.isel(time=-1)
    cells = last.sel({axis: xarray.DataArray(gas[axis]) for axis in "xyz"[:dims]})
    for name in MOMENTS:
        assert np.array_equal(cells[name], gas[name])
    volume = float(data.x[1] - data.x[0]) ** dims
    energy = volume / 2 * sum(float((last[f"E{d + 1}"] ** 2).sum()) for d in range(dims))
    assert energy == pytest.approx(history["electric_energy"][-1], rel=1e-12)
    assert (last.effective_rank1.max(), last.effective_rank2.max()) == tuple(history[-1])[-2:]
    assert (last.stored_rank1 == 3).all()
    density = last.marginal.sum("v1") * float(data.v1[1] - data.v1[0])
    assert density.values == pytest.approx(gas["density"].reshape(-1, 4).mean(axis=0), rel=1e-12)


def test_a_reader_does_not_disturb_a_run(run):
    process = run.start(f"{GAS} --t-end 1e6 --snapshot-every 0.004 --history-every 1", "out")
    folder = run.home / "out"

    def rows():
        return (folder / "history.csv").read_text().count("\n")

    wait_until((folder / "history.csv").exists)
    process.send_signal(signal.SIGSTOP)
    with xarray.open_dataset(folder / "snapshots.nc") as early:
        process.send_signal(signal.SIGCONT)
        count = rows()
        wait_until(lambda: rows() > count + 5 or process.poll() is not None)
        process.terminate()
        assert run.finish(process, "out", status=1).summary["status"] == "interrupted"
        early.load()
    whole = load_snapshots(folder)
    assert np.array_equal(whole.step, np.arange(whole.sizes["time"]))
    xarray.testing.assert_equal(early, whole.isel(time=slice(early.sizes["time"])))


def start_many_snapshots(run):
    """Returns the file, and a function that waits for so many more snapshots."""
    process = run.start(f"{GAS} --t-end 1e6 --snapshot-every 0.004 --history-every 1", "out")
    history = run.home / "out" / "history.csv"
    wait_until(history.exists)

    def wait_for(count):
        rows = history.read_text().count("\n") + count + 1
        wait_until(lambda: history.read_text().count("\n") > rows or process.poll() is not None)
        assert process.poll() is None

    return run.home / "out" / "snapshots.nc", wait_for


def test_a_slow_copy_is_whole(run):
    path, wait_for = start_many_snapshots(run)
    for _ in range(5):
        with open(path, "rb", buffering=0) as file:
            start = file.read(4096)
            wait_for(3)
            (run.home / "snapshots.nc").write_bytes(start + file.read())
            assert os.pread(file.fileno(), 4096, 0) == start
        copy = load_snapshots(run.home)
        xarray.testing.assert_equal(copy, load_snapshots(path.parent).isel(time=slice(copy.sizes["time"])))


def test_a_hard_link_keeps_its_content(run):
    path, wait_for = start_many_snapshots(run)
    os.link(path, run.home / "kept.nc")
    before = (run.home / "kept.nc").read_bytes()
    wait_for(3)
    assert (run.home / "kept.nc").read_bytes() == before


def test_without_readers_no_snapshot_copies_the_file(run):
    kind = subprocess.run(["stat", "-f", "-c", "%T", run.home], capture_output=True, text=True).stdout.strip()
    if kind not in ("ext2/ext3", "xfs", "btrfs", "tmpfs", "overlayfs"):
        pytest.skip("the file system may have no leases")
    path, wait_for = start_many_snapshots(run)
    wait_for(2)
    # These keep an inode's number from being used again, without opening the file.
    handles = []
    for _ in range(10):
        handles.append(os.open(path, os.O_PATH))
        wait_for(1)
    inodes = {os.fstat(handle).st_ino for handle in handles}
    for handle in handles:
        os.close(handle)
    assert len(inodes) <= 2
