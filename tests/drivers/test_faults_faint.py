"""Adaptive ranks keep what is faint."""

import pytest
from pytest import approx

from cases import command, needs_simulate, replaced
from harness import DATA

pytestmark = needs_simulate

WAVE = (DATA / "faults" / "faint_wave.toml").read_text()
DENSITY = 'density = "1 + 1e-6*cos((x+y)/sqrt(8))"'
SMALL = replaced(WAVE, "t-end = 5", "t-end = 2", "cells = 8", "cells = 6", "[32,32,16]", "[20,20,16]")
LINE = replaced(SMALL, 'y = { max = "4*pi*sqrt(2)", cells = 6 }\n', "")
COLLISIONS = '[[collisions]]\nbetween = ["e", "e"]\noperator = "bgk"\nfrequency = 0.5\n'

# {a} stands for the amplitude.
WAVES = {
    "velocity": replaced(SMALL, DENSITY, 'velocity = ["{a}*cos((x+y)/sqrt(8))", 0, 0]'),
    "temperature": replaced(SMALL, DENSITY, 'temperature = "1 + {a}*cos((x+y)/sqrt(8))"'),
    "three dimensions": replaced(SMALL, "[field]", 'z = { max = "4*pi*sqrt(2)", cells = 4 }\n[field]', "cells = 6",
                                 "cells = 4", "1e-6*cos((x+y)", "{a}*cos((x+y+z)", "[20,20,16]", "16"),
    "a beam that the start must keep": replaced(
        LINE, DENSITY, '}, { density = "{a}*(1 + cos(x/sqrt(8)))", velocity = [1, 0.5, 0], temperature = 0.7'),
    "a background that relaxes": replaced(
        LINE, DENSITY, 'density = "1 + {a}*cos(x/sqrt(8))", temperature = [1.3, 0.8, 0.9]') + COLLISIONS,
    "a force on a uniform gas": replaced(
        SMALL, DENSITY, "density = 1", "charge = -1", 'charge = -1\nacceleration = ["{a}*cos((x+y)/sqrt(8))", 0, 0]'),
}


def last_energy(run, text, amplitude, flags=""):
    result = run(command(run, text.replace("{a}", str(amplitude)), flags))
    assert result.summary["warnings"] == []
    return result.table("history")["electric_energy"][-1] / amplitude**2


@pytest.mark.parametrize("amplitude", [1e-3, 1e-6, 1e-8, 1e-10])
def test_a_wave_of_any_amplitude_is_damped_alike(run, amplitude):
    assert last_energy(run, replaced(WAVE, "1e-6*", "{a}*"), amplitude) == approx(34.47, rel=0.005)


@pytest.mark.parametrize("name", WAVES)
def test_a_faint_wave_is_that_of_a_tight_tolerance(run, name):
    wanted = last_energy(run, WAVES[name], 1e-6, "--rank-tol 1e-12")
    assert last_energy(run, WAVES[name], 1e-8) == approx(wanted, rel=0.005)


def test_a_wave_near_rounding_draws_a_warning_whose_remedy_helps(run):
    text = replaced(SMALL, "1e-6*", "{a}*")
    assert "too near rounding" in run(command(run, text.replace("{a}", "1e-12"))).err
    assert last_energy(run, text, 1e-12, "--rank 6") == approx(last_energy(run, text, 1e-8), rel=0.02)


def test_the_cut_is_the_same_on_threads_processes_and_after_a_restart(run):
    case = command(run, SMALL, "--dt 0.1 --checkpoint-every 1000")
    whole = run(f"{case} --t-end 1")
    assert run(f"{case} --t-end 1 --threads 3").tables == whole.tables
    assert run.resume("simulate", run(f"{case} --t-end 0.5").folder, "--t-end 1").tables == whole.tables
    assert run(f"{case} --t-end 1", processes=2).tables == whole.tables
