"""Coulomb collisions through `simulate`, and the example of anisotropic diffusion."""

import subprocess

import numpy as np
import pytest
from pytest import approx

from cases import command, needs_simulate, replaced, shipped
from harness import DRIVERS, TIMEOUT, read_csv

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


def test_processes_threads_and_restarts_give_the_same_bits(run):
    whole = run(command(run, WAVE))
    first = run(command(run, WAVE, "--t-end 0.13 --checkpoint-every 100"), processes=2)
    resumed = run.resume("simulate", first.folder, "--t-end 0.25 --threads 2")
    for name in ("history", "moments_e", "moments_i"):
        assert (resumed.folder / f"{name}.csv").read_text() == (whole.folder / f"{name}.csv").read_text()


@pytest.mark.parametrize("old, new, line, cause", [
    ("strength", "frequency", 22, "takes a strength"),
    ('"coulomb"', '"dougherty"', 22, "takes a frequency"),
    ("2 + log", "-2 + log", 22, "strength"),
    ('n)"\n', 'n)"\n[[collisions]]\nbetween = ["i", "i"]\noperator = "bgk"\nfrequency = 1\n', 25, "line 21")])
def test_bad_collisions_are_refused(run, old, new, line, cause):
    run.refused(command(run, replaced(WAVE, old, new)), f"line {line}:", cause)


def test_oblique_diffusion_has_the_exact_covariance():
    table = read_csv(subprocess.check_output([DRIVERS / "oblique_diffusion"], text=True, timeout=TIMEOUT).splitlines())
    assert table["covariance"] == approx([2, 0.5, -0.3, 1.8, 0.2, 1.6], abs=5e-3)
