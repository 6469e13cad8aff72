"""Coulomb collisions through `simulate`, and the examples of anisotropic diffusion and of heating by a wave."""

import subprocess

import numpy as np
import pytest
import xarray
from pytest import approx

from cases import FULL_SIZE, command, figure, needs_simulate, replaced, shipped, sized
from harness import DRIVERS, TIMEOUT, read_csv
from plotting import ripples
from plotting.run import Run

pytestmark = needs_simulate

WAVE = """t-end = 0.25
dt = 0.1
rank-tol = 1e-3
[space]
x = { max = "4*pi", cells = 4 }
[field]
solver = "poisson"
[[species]]
name = "e"
charge = -1
grid = { max = 6, points = 16 }
maxwellian = [{ density = "1 + 0.1*cos(x/2)" }]
[[species]]
name = "i"
mass = 4
charge = 1
grid = { max = 3, points = 16 }
maxwellian = [{ density = 1 }]
[[collisions]]
between = ["e", "i"]
operator = "coulomb"
strength = "2 + log(T/n)"
"""


def test_isotropisation_starts_at_its_rate(run):
    gas = run(command(run, shipped("isotropisation"), "--t-end 0.01 --dt 0.01")).table("moments_gas")
    assert np.log(0.9 / (gas["p22"] - gas["p11"])[0]) / 0.01 == approx(0.5812, rel=0.02)


def test_a_beam_starts_to_slow_at_its_rate(run):
    beam = run(command(run, shipped("beam"), "--t-end 0.1 --dt 0.1")).table("moments_beam")
    assert (5 - beam["u1"][0]) / 0.1 == approx(0.160, rel=0.01)


def test_spitzers_conductivity(run):
    result = run(command(run, shipped("spitzer"), "--t-end 400"))
    assert result.table("moments_electrons")["u1"][0] == approx(-3.71e-5, rel=0.02)
    assert result.summary["warnings"] == []


@pytest.mark.parametrize("z, wave_number, time, exact", sized(ripples.EXACT[-1:], ripples.EXACT))
def test_a_ripple_of_heat_decays_at_its_rate(run, z, wave_number, time, exact):
    result = run(command(run, ripples.case(z, wave_number, time)))
    share = figure(f"ripple at Z = {z}, k = {wave_number}", ripples.share_left(Run(result.folder)))
    assert share == approx(exact, rel=0.02)
    assert result.summary["warnings"] == []


@pytest.mark.skipif(not FULL_SIZE, reason="only at full size")
@pytest.mark.parametrize("old, new", [("rank = 5", "rank = 5"), ("rank = 5", "rank = 8"), ("rank = 5", ""),
                                      ("cells = 12", "cells = 24"), ("points = 32", "points = 64"),
                                      ("max = 6, points = 32", "max = 7.5, points = 40"),
                                      ("rank = 5", "rank = 5\ncfl = 0.2")])
def test_the_shipped_ripple_stays_right_when_it_is_refined(run, old, new):
    result = run(command(run, replaced(shipped("heat_ripple"), old, new)))
    assert figure(f"ripple with {new!r}", ripples.share_left(Run(result.folder))) == approx(0.3352, rel=0.02)
    figure("seconds", result.summary["seconds_stepping"])


# On the grid, in Hermite's functions, and with collisions so weak that they are saved up.
@pytest.mark.parametrize("case, stop, end", [
    (WAVE, 0.13, 0.25), (replaced(WAVE, "points = 16", "points = 24"), 0.13, 0.25),
    (replaced(WAVE, "points = 16", "points = 24", "dt = 0.1", "dt = 0.02", '"2 + log(T/n)"', "0.2"), 0.75, 1.2)],
    ids=["grid", "spectral", "weak"])
def test_processes_threads_and_restarts_give_the_same_bits(run, case, stop, end):
    whole = run(command(run, case, f"--t-end {end} --snapshot-every 0.1"))
    first = run(command(run, case, f"--t-end {stop} --checkpoint-every 100 --snapshot-every 0.1"), processes=2)
    resumed = run.resume("simulate", first.folder, f"--t-end {end} --threads 2")
    for name in ("history", "moments_e", "moments_i"):
        assert (resumed.folder / f"{name}.csv").read_text() == (whole.folder / f"{name}.csv").read_text()
    with xarray.open_dataset(resumed.folder / "snapshots.nc") as a:
        with xarray.open_dataset(whole.folder / "snapshots.nc") as b:
            assert a.equals(b)


@pytest.mark.parametrize("old, new, line, cause", [
    ("strength", "frequency", 22, "takes a strength"),
    ('"coulomb"', '"dougherty"', 22, "takes a frequency"),
    ("2 + log", "-2 + log", 22, "strength"),
    ("dt = 0.1", 'coulomb-method = "fast"', 2, "automatic"),
    ("dt = 0.1", "coulomb-interval = 3", 2, "give 0 to 0.5")])
def test_bad_collisions_are_refused(run, old, new, line, cause):
    run.refused(command(run, replaced(WAVE, old, new)), f"line {line}:", cause)


def test_oblique_diffusion_has_the_exact_covariance():
    table = read_csv(subprocess.check_output([DRIVERS / "oblique_diffusion"], text=True, timeout=TIMEOUT).splitlines())
    assert table["covariance"] == approx([2, 0.5, -0.3, 1.8, 0.2, 1.6], abs=5e-3)


def test_a_radio_wave_heats_to_the_exact_temperatures():
    done = subprocess.run([DRIVERS / "radio_heating"], text=True, timeout=TIMEOUT, check=True, capture_output=True)
    table = read_csv(done.stdout.splitlines())
    assert table["across"] == approx(4 - 3 * np.exp(-2 * table["nu_t"]), rel=0.005)
    assert table["along"] == approx(1, rel=0.005)
    assert table["nu_t"][-1] == 4 and done.stderr == ""
