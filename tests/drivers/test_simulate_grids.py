"""Velocity grids that the driver chooses, and widens."""

import re
import shutil

import numpy as np
import pytest
import xarray
from pytest import approx

from cases import BOUNDED, BOX, SHIPPED, command, figure, needs_simulate, read_walls, replaced, shipped, sized
from plotting.fits import damped_wave
from test_simulate_distribution import case, kappa, ring

pytestmark = needs_simulate

# A wave that a steady force carries to the edge of its first box, beside a species that stays where it is.
FALLING = """t-end = 1.5
snapshot-every = 0.25
[space]
x = { max = 40, cells = 4 }
[[species]]
name = "background"
model = "fixed"
maxwellian = {}
[[species]]
name = "gas"
mass = 2
acceleration = [-4, 0, 0]
maxwellian = { density = "1 + 0.1*cos(pi*x/20)", temperature = 2 }
"""

# Walls, a field, a source, collisions and empty cells, with a force that outgrows the electrons' box.
DRIVEN = replaced(re.sub(r"grid = .*\n", "", BOUNDED), '["0.01*x", 0, 0]', '["0.01*x", 9, 0]',
                  'maxwellian = [{ density = 1 }]', 'maxwellian = [{ density = "x < 1" }]', "cells = 8", "cells = 4",
                  '"1 + 0.1*t"', "1")


def without_grids(text):
    return re.sub(r"^grid = .*\n", "", text, flags=re.MULTILINE)


def printed_grids(result):
    return re.findall(r"^  (grid = .*)$", result.err, re.MULTILINE)


def spacing(grid):
    return (np.array(grid["max"]) - grid["min"]) / grid["points"]


@pytest.mark.parametrize("name", sorted(path.stem for path in SHIPPED.glob("*.toml")))
def test_a_shipped_case_needs_no_grid(run, name):
    assert run(command(run, without_grids(shipped(name)), "--t-end 0")).summary["warnings"] == []


def test_landau_damping_does_not_recur(run):
    result = run(command(run, without_grids(replaced(shipped("landau"), "cells = 32", f"cells = {sized(16, 32)}"))))
    frequency, damping = damped_wave(result.table("history"), 8)
    assert figure("Landau frequency on a chosen grid", frequency) == approx(1.4157, rel=0.002)
    assert figure("Landau damping on a chosen grid", damping) == approx(0.1534, rel=0.01)
    assert result.summary["warnings"] == [] and "widened" not in result.err


@pytest.mark.parametrize("text", [BOUNDED, BOX, shipped("ion_acoustic_si")], ids=["walls", "empty", "SI"])
def test_the_printed_lines_and_the_written_case_repeat_the_run(run, text):
    end = "--t-end 1e-12" if "eps0" in text else "--t-end 0.05"
    chosen = run(command(run, without_grids(text), end))
    lines = printed_grids(chosen)
    pasted = run(command(run, re.sub(r"^grid = .*", lambda _: lines.pop(0), text, flags=re.MULTILINE), end))
    assert pasted.tables == chosen.tables and not lines
    assert not printed_grids(pasted) and "grids" not in pasted.summary
    repeated = run(f"simulate {chosen.folder}/case.toml --quiet")
    assert repeated.tables == chosen.tables and not printed_grids(repeated)


def test_the_grid_holds_each_start_source_and_side(run):
    text = """t-end = 0
        [space]
        x = { max = 1, cells = 4, upper = "absorbing", lower = { kind = "inflow", velocity = [20, 0, 0] } }
        y = { max = 1, cells = 4, lower = "specular", upper = { kind = "diffuse", temperature = "x < 0.5 ? 4 : 1" } }
        [[species]]
        name = "gas"
        mass = 4
        maxwellian = { density = "x > 0.5", velocity = [0, 1, "x > 0.5 ? -9 : 1e9"], temperature = 0.16 }
        source = { density = "t > 0.5", velocity = [0, 0, 7] }"""
    grid = run(command(run, text)).summary["grids"]["gas"]
    assert grid["min"][1] == -6 and -11 <= grid["min"][2] <= -10.2 and grid["min"][0] <= -6
    assert grid["max"][:2] == [23, 6] and grid["max"][2] >= 10
    assert (spacing(grid) < 0.9 * 0.2).all()


@pytest.mark.parametrize("scale", [1e-9, 1, 3e7])
def test_coulomb_collisions_get_a_spacing_of_three_tenths(run, scale):
    text = f"""t-end = 0
        [[species]]
        name = "gas"
        maxwellian = {{ temperature = {scale**2} }}
        [[collisions]]
        between = ["gas", "gas"]
        operator = "coulomb"
        strength = 1"""
    assert spacing(run(command(run, text)).summary["grids"]["gas"]) == approx(0.3 * scale, rel=0.1)


@pytest.mark.parametrize("formula, mean, temperature", [
    (ring(3, 0.5, 2, 0.7)[0], 2, (9.75 + 0.49) / 3),
    (ring(3e6, 2e5, -2e7, 1e5)[0], -2e7, (9.12e12 + 1e10) / 3),
    (kappa(sized(8, 4), 1e-4), 0, 1e-8)], ids=["ring", "fast ring", "kappa"])
def test_a_distribution_needs_no_grid(run, formula, mean, temperature):
    result = run(command(run, case(formula, "")))
    gas = result.table("moments_gas")[0]
    assert (gas["density"], gas["temperature"] / temperature) == approx((1, 1), rel=1e-4)
    assert gas["u3"] == approx(mean, abs=1e-4 * temperature**0.5)
    assert not [warning for warning in result.summary["warnings"] if "rank" not in warning]


@pytest.mark.parametrize("grid", ["", "grid = { points = [64, 16, 16] }\n"], ids=["no grid", "points"])
def test_a_box_follows_its_gas(run, grid):
    result = run(command(run, FALLING + grid))
    assert result.err.count("widened for gas") > 1 and result.summary["warnings"] == []
    chosen = result.summary["grids"]["gas"]
    assert chosen["min"][0] < -10.5 and chosen["max"] == [6, 6, 6] and (chosen["points"][0] == 64) == bool(grid)
    history = result.table("history_gas")
    assert history["mass"] == approx(history["mass"][0], rel=1e-13)
    mass, speed = history["mass"][0], -4 * history["t"]
    assert history["momentum1"] == approx(mass * speed, rel=1e-13, abs=1e-12)
    assert history["kinetic_energy"] == approx(history["kinetic_energy"][0] + mass * speed**2 / 2, rel=1e-13)
    wide = run(command(run, FALLING + "grid = { min = [-14, -6, -6], max = 6, points = [80, 16, 16] }"))
    assert result.table("moments_gas")["p11"] == approx(wide.table("moments_gas")["p11"], rel=5e-4)

    with xarray.open_dataset(result.folder / "snapshots.nc") as snapshots:
        assert snapshots.time.size == 7 and snapshots.v1_gas.size == chosen["points"][0]
        density = snapshots.marginal_gas.sum("v1_gas") * spacing(chosen)[0]
        assert density.values == approx(snapshots.density_gas.values, rel=1e-12)
        velocity = (snapshots.marginal_gas * snapshots.v1_gas).sum("v1_gas") * spacing(chosen)[0] / density
        assert velocity.values == approx(snapshots.u1_gas.values, abs=0.01 if grid else 1e-12)


def test_a_given_box_stays_and_draws_its_warning(run):
    result = run(command(run, FALLING + "grid = { max = 9 }", "--t-end 1.7"))
    assert result.summary["grids"]["gas"]["max"] == [9, 9, 9] and "widened" not in result.err
    assert "velocity box" in result.summary["warnings"][0]


def test_a_box_follows_a_gas_that_is_heated(run):
    text = """t-end = 2
        [[species]]
        name = "gas"
        acceleration = [0, 0, "6*cos(4*t)"]
        maxwellian = {}
        [[species]]
        name = "wall"
        model = "fixed"
        mass = 1e4
        maxwellian = {}
        [[collisions]]
        between = ["gas", "wall"]
        operator = "dougherty"
        frequency = 4"""
    result = run(command(run, text))
    wide = run(command(run, replaced(text, "acceleration", "grid = { max = 18, points = 120 }\nacceleration")))
    assert "widened" in result.err and result.summary["warnings"] == []
    assert wide.table("moments_gas")["temperature"] > 2
    assert result.table("moments_gas")["temperature"] == approx(wide.table("moments_gas")["temperature"], rel=1e-4)


def test_a_step_that_outgrows_its_box_is_taken_again(run):
    """The bath is hot only between the times that the choice looks at."""
    text = """t-end = 2
        dt = 0.1
        [[species]]
        name = "gas"
        maxwellian = {}
        [[species]]
        name = "bath"
        model = "fixed"
        maxwellian = { temperature = "t > 0.9 && t < 0.95 ? 9 : 1" }
        [[collisions]]
        between = ["gas", "bath"]
        operator = "dougherty"
        frequency = 100"""
    result = run(command(run, text, "--history-every 1"))
    assert "widened for gas at t = 0.9:" in result.err
    assert not [warning for warning in result.summary["warnings"] if "box" in warning]
    pasted = replaced(text, "maxwellian = {}", "maxwellian = {}\n" + printed_grids(result)[-1])
    wanted = run(command(run, pasted, "--history-every 1")).table("history")
    assert wanted["kinetic_energy"].max() > 9
    for name in ("t", "kinetic_energy"):
        assert result.table("history")[name] == approx(wanted[name], rel=1e-5)

    first = run(command(run, text, "--t-end 0.8 --checkpoint-every 100"))
    shortened = run.resume("simulate", first.folder, "--t-end 0.94")
    assert "widened for gas at t = 0.9:" in shortened.err
    wanted = run(command(run, pasted, "--t-end 0.94"))
    assert shortened.table("moments_gas")["temperature"] == approx(wanted.table("moments_gas")["temperature"], rel=1e-5)


def test_the_books_balance_across_a_widening(run):
    result = run(command(run, DRIVEN))
    assert "widened for e-" in result.err
    mass, walls = result.table("history_e-")["mass"], read_walls(result)
    left = walls["mass"][(walls["species"] == "e-") & (walls["t"] == 0.6)].sum()
    assert mass[-1] - mass[0] == approx(result.summary["added_by_sources"]["e-"]["mass"] - left, abs=1e-13)


@pytest.mark.parametrize("text, end", [(FALLING, 1.5), (DRIVEN, 0.6)], ids=["periodic", "walls"])
def test_restarts_and_processes_widen_as_one_run_does(run, text, end):
    flags = "--snapshot-every 0.1 --checkpoint-every 1000"
    whole = run(command(run, text, flags))
    part = run(command(run, text, f"{flags} --t-end {0.6 * end}"), processes=2)
    assert "widened" in part.err
    early = shutil.copy(part.checkpoint, run.home / "early.nc")
    for _ in range(2):  # the second time, the snapshots are on a wider grid than the checkpoint
        shutil.copy(early, part.checkpoint)
        resumed = run.resume("simulate", part.folder, f"--t-end {end}")
        assert "widened" in resumed.err and resumed.tables == whole.tables
        assert resumed.summary["grids"] == whole.summary["grids"]
        found, wanted = (xarray.load_dataset(result.folder / "snapshots.nc") for result in (resumed, whole))
        assert found.equals(wanted)


def test_a_start_from_a_stored_state_takes_its_grid(run):
    first = run(command(run, FALLING, "--checkpoint-every 1000"))
    same = run(f"simulate --start-from {first.checkpoint} --t-end 1.5")
    assert same.summary["grids"] == first.summary["grids"]
    hotter = command(run, FALLING + "source = { velocity = [0, 9, 0], temperature = 2 }")
    later = run(f"{hotter} --start-from {first.checkpoint} --t-end 2")
    assert later.summary["grids"]["gas"]["max"][1] >= 15 and later.summary["warnings"] == []
    assert later.table("history")["mass"][0] == approx(first.table("history")["mass"][-1], rel=1e-12)


@pytest.mark.parametrize("text, causes", [
    (FALLING + "grid = { min = -3 }", ["line 14", "lacks max"]),
    (replaced(FALLING, "temperature = 2", 'temperature = "x - 10"'), ["line 13", "above zero"]),
    (replaced(FALLING, "maxwellian = { d", "# { d"), ["would stay empty"]),
    (case(kappa(8).replace("^-9", "^-2"), ""), ["line 5", "too slowly"]),
    (case("exp(-(v1 - 77777)^2 - v2^2 - v3^2)", ""), ["line 5", "no grid can be chosen"])])
def test_what_has_no_grid_is_refused(run, text, causes):
    run.refused(command(run, text), *causes)
