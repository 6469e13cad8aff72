"""What a run cannot resolve draws a warning, and its fallbacks move no result in silence."""

import re

import numpy as np
import pytest

from cases import BOUNDED, command, needs_simulate, replaced
from test_faults_fields import fault

pytestmark = needs_simulate

WAVE = """t-end = 30
rank = 1
[space]
x = { max = "4*pi", cells = 12 }
[field]
solver = "poisson"
[[species]]
name = "e"
charge = -1
grid = { max = 6, points = [24, 12, 12] }
maxwellian = [{ density = "1 + 1e-3*cos(x/2)" }]
"""


def warned(result, words):
    return [warning for warning in result.summary["warnings"] if words in warning]


def test_heating_by_coarse_cells_shows_in_the_books(run):
    result = run(command(run, fault("slab_heating"), "--t-end 10 --rank 1"))
    assert re.search(r"above .* cells of 2[.\d]* Debye lengths", warned(result, "the energy is")[0])
    history = result.table("history")
    gain = (history["kinetic_energy"] + history["electric_energy"])[-1] / 33 - 1
    assert result.summary["energy_imbalance"] == pytest.approx(gain, rel=0.2)


def test_the_books_balance_with_walls_potentials_sources_and_forces(run):
    def imbalance(cells):
        case = replaced(BOUNDED, "cells = 8", f"cells = {cells}", "0.2*sin(t)", "2*sin(3*t)", '"0.01*x"', '"0.5*x"',
                        '"0.05*x"', '"0.5*x"', "[0, 0.01, 0]", "[0, 1, 0]")
        return abs(run(command(run, case)).summary["energy_imbalance"])
    assert imbalance(48) < min(1e-3, imbalance(12) / 4)


def test_a_sheath_in_huge_cells_is_warned_of_and_blamed(run):
    assert warned(run(command(run, fault("wall_heating"))), "cells of 20000 Debye lengths, where")
    assert "Likely cause: charge separates" in run(command(run, fault("wall_heating"), "--t-end 100"), status=1).err


def test_a_missing_epsilon0_is_named(run):
    assert warned(run(command(run, fault("si_without_epsilon0"), "--t-end 2e-12")), "epsilon0 is 1")
    mended = fault("si_without_epsilon0", '"poisson"', '"poisson"\nepsilon0 = "eps0"')
    assert run(command(run, mended, "--t-end 2e-12")).summary["warnings"] == []


@pytest.mark.parametrize("changes", [
    (), ('"poisson"', '"none"'),
    ('x = {', 'x = { max = 1, cells = 1 }\ny = {', "cos(x/2)", "cos(y/2)", "[24, 12, 12]", "[12, 24, 12]")])
def test_a_wave_that_recurs_is_warned_of(run, changes):
    warning, = run(command(run, replaced(WAVE, *changes))).summary["warnings"]
    time = float(re.search(r"comes back at t = ([\d.]+)", warning)[1])
    assert time == pytest.approx(2 * np.pi / (0.5 * 0.5), rel=0.03)


@pytest.mark.parametrize("case", [
    replaced(WAVE, "t-end = 30", "t-end = 22"), replaced(WAVE, "[24,", "[48,"), replaced(WAVE, "1e-3*", "0*"),
    WAVE + '[[collisions]]\nbetween = ["e", "e"]\noperator = "dougherty"\nfrequency = 0.05\n'])
def test_a_wave_that_cannot_recur_is_not(run, case):
    assert not warned(run(command(run, case)), "recurrence")


def test_each_species_keeps_its_own_warning_across_a_restart(run):
    result = run(command(run, fault("hidden_warning"), "--checkpoint-every 100"))
    warnings = result.summary["warnings"]
    assert [warning[:6] for warning in warnings] == ["for a,", "for b,"]
    assert run.resume("simulate", result.folder, "--t-end 2").summary["warnings"] == warnings


@pytest.mark.parametrize("scheme", ["ars2", "ars3", "split2"])
def test_the_step_follows_a_collision_frequency(run, scheme):
    moments = run(command(run, fault("varying_frequency"), f"--scheme {scheme}")).table("moments_gas")
    assert moments["p11"] - moments["p22"] == pytest.approx(np.exp(-1 - np.sin(80) / 80), rel=5e-3)


def test_a_given_step_that_cannot_is_warned_of(run):
    assert warned(run(command(run, fault("varying_frequency"), "--dt 0.5")), "a collision frequency changes too fast")


def test_a_tracer_does_not_cost_the_gas_its_viscosity(run):
    def decay(result):
        moments = result.table("moments_gas")
        return 0.01 - 2 * np.mean(moments["u2"] * np.sin(moments["x"]))
    case = fault("tracer")
    both = run(command(run, case, "--scheme ars3"))
    alone = run(command(run, case[:case.rindex("[[species]]")], "--scheme ars3"))
    assert both.summary["steps_retaken"] > 0
    assert decay(both) == pytest.approx(decay(alone), rel=5e-3)


def test_a_coulomb_stage_is_solved_or_its_retaking_is_told(run):
    result = run(command(run, fault("coulomb_retaken")))
    assert (result.summary["steps_retaken"] > 0) == bool(warned(result, "taken again"))
    assert 1 < result.table("moments_a")["temperature"][0] < 4


def test_a_trace_of_plasma_does_not_pay_for_a_gas_that_expands_into_vacuum(run):
    plasma = replaced(WAVE, '"poisson"', '"maxwell"\nc = 10', "t-end = 30", "t-end = 3", '"1 + 1e-3*cos(x/2)"', "1e-9")
    gas = '[[species]]\nname = "gas"\ngrid = { max = 5, points = 12 }\nmaxwellian = { density = "x < pi" }\n'
    result = run(command(run, replaced(plasma, "cells = 12", "cells = 48") + gas))
    assert result.table("moments_e")["temperature"] == pytest.approx(1, rel=1e-4)
