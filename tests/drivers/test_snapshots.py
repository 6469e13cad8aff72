"""snapshots.nc, as xarray sees it."""

import signal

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
