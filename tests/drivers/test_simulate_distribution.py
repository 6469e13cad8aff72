"""Starts that are given as a formula of the velocity."""

import math

import numpy as np
import pytest
from pytest import approx

from cases import BOUNDED, command, figure, needs_simulate, replaced, sized, warnings_with

pytestmark = needs_simulate

GAUSSIAN = "exp(-(v1^2 + v2^2 + v3^2)/2)/(2*pi)^1.5"
LINE = "[space]\nx = { max = 4, cells = 8 }\n"


def case(distribution, grid="max = 6, points = 16", more="", above=""):
    line = f"grid = {{ {grid} }}\n" if grid else ""
    return f't-end = 0\n{above}\n[[species]]\nname = "gas"\n{line}distribution = "{distribution}"\n{more}\n'


def ring(radius, width, drift, spread):
    """The formula for density 1, and the exact pressure across the axis. The radius is many widths."""
    norm = (2 * math.pi) ** 2 * radius * width * spread
    formula = f"exp(-(hypot(v1, v2) - {radius})^2/(2*{width}^2) - (v3 - {drift})^2/(2*{spread}^2))/{norm}"
    return formula, (radius**2 + 3 * width**2) / 2


def kappa(k, speed=1.0):
    """Of density 1, and with this variance along each axis."""
    scale = (2 * k - 3) * speed**2
    norm = math.gamma(k + 1) / math.gamma(k - 0.5) / (math.pi * scale) ** 1.5
    return f"{norm}*(1 + (v1^2 + v2^2 + v3^2)/{scale})^-{k + 1}"


def test_a_ring_beam_has_its_moments(run):
    formula, across = ring(3, 0.5, 2, 0.7)
    grid = "min = [-6.5, -6.5, -2.5], max = 6.5, points = [48, 48, 24]"
    result = run(command(run, case(f"2*{formula}", grid, "mass = 3")))
    gas = result.table("moments_gas")[0]
    found = [gas["density"] / 2, gas["u3"] / 2, gas["p11"] / 6 / across, gas["p22"] / 6 / across, gas["p33"] / 6 / 0.49]
    assert figure("ring beam, error of the moments", abs(np.array(found) - 1).max()) < 1e-6
    assert result.summary["warnings"] == []


def test_a_kappa_distribution_has_its_moments(run):
    k, grid = sized((8, "max = 18, points = 72"), (5, "max = 36, points = 176"))
    result = run(command(run, case(kappa(k), grid)))
    gas = result.table("moments_gas")[0]
    found = np.array([gas[name] for name in ("density", "temperature", "p11", "p22", "p33")])
    assert figure(f"kappa = {k}, error of the moments", abs(found - 1).max()) < 1e-6
    assert result.summary["warnings"] == []


def test_a_fixed_rank_keeps_the_density_and_the_energy(run):
    gas = run(command(run, case(kappa(12), "max = 12, points = 40"), "--rank 2")).table("moments_gas")[0]
    assert (gas["density"], gas["temperature"]) == approx((1, 1), rel=1e-6)


@pytest.mark.parametrize("formula", [
    f"(1 + 0.5*sin(pi*x/2))*{GAUSSIAN}",
    f"-{GAUSSIAN}/-(1 + 0.5*sin(pi*x/2))^-1",
    f"{GAUSSIAN} + 0.5*sin(pi*x/2)*{GAUSSIAN}",
    f"x < 9 ? (1 + 0.5*sin(pi*x/2))*{GAUSSIAN} : 0",
    "exp(log(1 + 0.5*sin(pi*x/2)) - (v1^2 + v2^2 + v3^2)/2)*(2*pi)^-1.5"])
def test_a_gaussian_runs_as_a_maxwellian_does(run, formula):
    beam = "{ density = 0.3, velocity = [0.5, 0, 0] }"
    text = case(formula, "max = 7, points = 16", f"maxwellian = [{beam}]", LINE)
    found = run(command(run, text, "--t-end 0.3")).table("moments_gas")
    text = replaced(text, f'distribution = "{formula}"', "", beam, beam + ', { density = "1 + 0.5*sin(pi*x/2)" }')
    wanted = run(command(run, text, "--t-end 0.3")).table("moments_gas")
    for name in ("density", "u1", "temperature", "q1"):
        assert found[name] == approx(wanted[name], abs=1e-6)


def test_the_shape_may_vary_along_one_of_two_axes_in_si(run):
    above = 'units = "SI"\n[constants]\ns = 1e6\n[space]\nx = { max = 1, cells = 4 }\ny = { max = 1, cells = 4 }'
    formula = "1e19*(x > 0.5)*exp(-((v1 - s*y)^2 + v2^2 + v3^2)/(2*s^2))/(2*pi*s^2)^1.5"
    gas = run(command(run, case(formula, "max = 7e6, points = 16", 'mass = "me"', above))).table("moments_gas")
    assert gas["density"] == approx(1e19 * (gas["x"] > 0.5), rel=1e-6)
    assert gas["u1"] == approx(1e6 * gas["y"] * (gas["x"] > 0.5), rel=1e-6)


def test_a_restart_and_two_processes_give_the_same_bits(run):
    text = replaced(BOUNDED, "charge = -1\n", f'charge = -1\ndistribution = "0.02*x*v1^2*{GAUSSIAN}"\n')
    whole = run(command(run, text))
    first = run(command(run, text, "--t-end 0.3 --checkpoint-every 100"), processes=2)
    other = command(run, replaced(text, "0.02*x", "0.03*x"), f"--restart {first.checkpoint}")
    run.refused(other, "species[1].distribution")
    assert run.resume("simulate", first.folder, "--t-end 0.6").tables == whole.tables


@pytest.mark.parametrize("formula, grid, words", [
    (kappa(3), "max = 8, points = 32", "outside the velocity box"),
    (ring(3, 0.1, 0, 1)[0], "max = 6, points = [24, 24, 16]", "more finely than the velocity grid"),
    (f"exp(-((x - 2.1)/0.1)^2)*{GAUSSIAN}", "max = 6, points = 16", "more finely than the cells")])
def test_a_grid_that_does_not_hold_it_draws_a_warning(run, formula, grid, words):
    assert warnings_with(run(command(run, case(formula, grid, above=LINE))), "distribution", words)


@pytest.mark.parametrize("text, causes", [
    (case("exp(-v1^2 - v2^2)"), ["line 6", "along v3"]),
    (case("exp(-vx^2)"), ["line 6", "unknown", "nearest name is v1"]),
    (case(GAUSSIAN, above="constants.v1 = 2"), ["line 6", "v1 is a velocity"]),
    (case(f"sqrt(v1)*{GAUSSIAN}"), ["line 6", "not a number", "v1 = -5.625"]),
    (case(f"(1 + v1)*{GAUSSIAN}"), ["line 6", "negative"]),
    (case("exp(-(v1 - 1e3)^2 - v2^2 - v3^2)"), ["line 6", "zero at every velocity"]),
    (case(GAUSSIAN, "", 'model = "fixed"\nmaxwellian = {}'), ["line 5", "one Maxwellian"]),
    (case(GAUSSIAN, more='maxwellian = { density = "v1" }'), ["line 7", "cannot depend on v1"])])
def test_a_bad_distribution_is_refused(run, text, causes):
    run.refused(command(run, text), *causes)


def test_a_constant_may_still_have_the_name_of_a_velocity(run):
    text = 't-end = 0\nconstants.v1 = 0.5\n[[species]]\nname = "gas"\ngrid = { max = 7, points = 16 }\n'
    gas = run(command(run, text + 'maxwellian = { velocity = ["v1", 0, 0] }')).table("moments_gas")
    assert gas["u1"] == approx(0.5)
