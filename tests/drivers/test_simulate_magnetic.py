"""Magnetic fields and Maxwell's equations, through `simulate`."""

import subprocess
import sys

import numpy as np
import pytest
import xarray
from pytest import approx

from cases import command, needs_simulate, replaced, shipped
from harness import ROOT

pytestmark = needs_simulate

# Two species between conductors along x, on blocks thinner than the halo.
SLAB = """t-end = 0.5
snapshot-every = 0.2
rank = 4
[space]
x = { max = 6, cells = 6, lower = "specular", upper = "specular" }
y = { max = "2*pi", cells = 4 }
[field]
solver = "maxwell"
c = 5
epsilon0 = 2
external-B = [0.1, 0, "0.2*t"]
B = ["0.1*sin(y)", 0, "0.1*cos(x + y)"]
E = [0, 0, "0.05*sin(pi*x/6)"]
[[species]]
name = "e"
charge = -1
grid = { max = 6, points = 16 }
maxwellian = [{ density = "1 + 0.1*cos(y)", velocity = [0, 0.1, 0] }]
[[species]]
name = "i"
mass = 4
charge = 1
grid = { max = 3, points = 16 }
maxwellian = [{ density = 1 }]
[[collisions]]
between = ["e", "i"]
operator = "dougherty"
frequency = 1e6
"""


def total_energy(history):
    return history["kinetic_energy"] + history["electric_energy"] + history["magnetic_energy"]


def test_conduction_across_a_field(run):
    result = run(command(run, shipped("hall")))
    gas = result.table("moments_electrons")
    assert (gas["u1"][0], gas["u2"][0]) == approx((-0.01, -0.01), rel=1e-3)
    assert result.summary["step_limit"] == "gyration"


def test_a_whistler_is_back_after_its_period(run):
    fields = run(command(run, shipped("whistler"))).table("fields")
    assert abs(fields["B2"] + 1j * fields["B3"] - 1e-3 * np.exp(-1j * fields["x"])).max() < 2e-5


def test_weibel_grows_and_saturates_with_its_energy_kept(run):
    result = run(command(run, shipped("weibel")))
    history = result.table("history")
    linear = (history["t"] > 35) & (history["t"] < 70)
    assert np.polyfit(history["t"][linear], np.log(history["magnetic_energy"][linear]), 1)[0] / 2 == approx(
        0.06102, rel=0.02)
    assert history["magnetic_energy"][-1] < history["magnetic_energy"].max()
    assert np.ptp(total_energy(history)) < 1e-11 * total_energy(history)[0]
    assert result.summary["warnings"] == []
    subprocess.run([sys.executable, ROOT / "examples" / "plot.py", result.folder], check=True)
    assert (result.folder / "species.png").is_file()


def test_processes_threads_and_restarts_give_the_same_bits(run):
    whole = run(command(run, SLAB))
    history = whole.table("history")
    assert np.ptp(total_energy(history)) < 1e-13 * total_energy(history)[0]
    assert 0 < whole.summary["gauss_error"] < 0.05
    assert whole.summary["div_b_error"] < 1e-14
    first = run(command(run, SLAB, "--t-end 0.23 --checkpoint-every 100"), processes=6)
    resumed = run.resume("simulate", first.folder, "--t-end 0.5 --threads 2")
    for name in ("history", "fields", "moments_e", "moments_i", "walls"):
        assert (resumed.folder / f"{name}.csv").read_text() == (whole.folder / f"{name}.csv").read_text()
    with xarray.open_dataset(resumed.folder / "snapshots.nc") as snapshots:
        assert np.array_equal(snapshots["B3"][-1].values.ravel(), whole.table("fields")["B3"])


def test_fast_light_bounds_the_step(run):
    assert run(command(run, replaced(SLAB, "c = 5", "c = 50"), "--t-end 0.05")).summary["step_limit"] == "light"


@pytest.mark.parametrize("old, new, cause", [("0.1*sin(y)", "0.1*sin(x)", "B has a divergence"),
                                             ("c = 5", "c = 2", "speed of light")])
def test_an_impossible_field_draws_a_warning(run, old, new, cause):
    assert cause in run(command(run, replaced(SLAB, old, new), "--t-end 0")).err


@pytest.mark.parametrize("old, new, line, cause", [('"maxwell"', '"poisson"', 13, "external-E"),
                                                   ("c = 5", "c = 0", 9, "above zero"),
                                                   ("0.2*t", "log(0.3 - t)", 11, "not a number"),
                                                   ("0.1*sin(y)", "1/(x - 0.5)", 12, "finite")])
def test_a_bad_field_is_refused(run, old, new, line, cause):
    run.refused(command(run, replaced(SLAB, old, new)), f"line {line}:", cause)
