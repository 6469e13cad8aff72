"""Pulses that are shorter than a step, and the times that steps must end on."""

import numpy as np
import pytest

from cases import command, fault, needs_simulate, replaced, warnings_with

pytestmark = needs_simulate
PULSE = "t > 20.1 && t < 20.15 ? 20 : 0"
LINE = "[space]\nx = { max = 100, cells = 4 }\n[[species]]"


def pulsed(formula):
    return replaced(fault("short_pulse"), PULSE, formula, "points = 24", "points = 16")


def mass(result):
    return result.table("history")["mass"][-1]


@pytest.mark.parametrize("start", [0, 1e-3, 20, 20.1, 20.45, 20.48, 63.7, 99.95])
@pytest.mark.parametrize("flags", ["", "--dt 0.5"])
def test_a_pulse_adds_its_mass_whenever_it_starts(run, start, flags):
    result = run(command(run, pulsed(f"t > {start} && t < {start} + 0.05 ? 20 : 0"), flags))
    assert mass(result) == pytest.approx(2, rel=1e-6) and not result.summary["warnings"]


@pytest.mark.parametrize("scheme", ["imex", "split", "split2", "ars2", "ars3"])
def test_with_every_scheme(run, scheme):
    result = run(command(run, pulsed("t >= 20.1 && t <= 20.15 ? 20 : 0"), f"--scheme {scheme}"))
    assert mass(result) == pytest.approx(2, rel=1e-6)


@pytest.mark.parametrize("formula", [
    "1e6*(abs(t - 33.3) < 5e-7)", "mod(t, 10) < 0.01 ? 10 : 0", "10*(t/10 - floor(t/10) > 0.999)",
    "10*(sign(t - 7.31) - sign(t - 7.36))", "100*max(0, 1 - abs(t - 41.23)/0.01)",
    "exp(-((t - 20.13)/0.01)^2)/(0.01*sqrt(pi))", "50*sech((t - 70.7)/0.01)^2",
    "10*(tanh((t - 5.1)/1e-3) - tanh((t - 5.15)/1e-3))", "1e3/pi/(1 + ((t - 50.2)/1e-3)^2)",
    "100*sqrt(log(2)/pi)*2^(-(100*(t - 9.2))^2)", "1e3*exp(-1e3*t)", "(sin(pi*t/100) > cos(pi*1e-4))/0.02"])
def test_with_any_shape(run, formula):
    assert mass(run(command(run, pulsed(formula)))) == pytest.approx(2, abs=2e-3)


def test_in_other_units(run):
    result = run(command(run, pulsed("t > 2.01e-8 && t < 2.015e-8 ? 2e10 : 0"), "--t-end 1e-7"))
    assert mass(result) == pytest.approx(2, rel=1e-6)


def test_a_kick_and_a_burst_of_collisions(run):
    kicked = pulsed("0") + 'acceleration = [0, 0, "10*(abs(t - 3.3) < 0.005)"]'
    assert run(command(run, kicked)).table("moments_gas")["u3"] == pytest.approx(0.1, rel=1e-5)
    text = replaced(pulsed("0"), "{ density = 1 }", "{ temperature = [1.2, 1, 1] }")
    text += '[[collisions]]\nbetween = ["gas", "gas"]\noperator = "bgk"\nfrequency = "10*(abs(t - 7.7) < 0.005)"'
    gas = run(command(run, text)).table("moments_gas")
    assert gas["p11"] - gas["p22"] == pytest.approx(0.2 * np.exp(-0.1), rel=1e-4)


def test_a_pulse_in_part_of_the_box_and_through_a_side(run):
    text = replaced(pulsed(f"x < 25 && {PULSE}"), "[[species]]", LINE)
    assert mass(run(command(run, text))) == pytest.approx(125, rel=1e-6)
    sides = f'cells = 4, lower = {{ kind = "inflow", density = "{PULSE}" }}, upper = "specular"'
    text = replaced(pulsed("0"), "[[species]]", LINE, "cells = 4", sides, "maxwellian = [{ density = 1 }]", "")
    assert mass(run(command(run, text, "--t-end 20.15"))) == pytest.approx(1 / np.sqrt(2 * np.pi), rel=0.05)


def test_a_pulse_that_travels_draws_a_warning(run):
    def warnings(formula):
        return warnings_with(run(command(run, replaced(pulsed(formula), "[[species]]", LINE))), "may miss")

    assert warnings("abs(t - x) < 0.01") and warnings("exp(-((t - x)/0.01)^2)")
    assert not warnings("0.01*(x < t)") and not warnings("0.01*exp(-((t - x)/30)^2)")


def test_a_smooth_drive_keeps_its_steps(run):
    assert run(command(run, pulsed("0.01*min(t/33.3, 1)*exp(-t/50)/(1 + t/9)"), "--dt 0.5")).summary["steps"] == 200


@pytest.mark.parametrize("stop, processes", [(20.05, 0), (20.12, 0), (30.005, 2)])
def test_a_restart_keeps_the_bits(run, stop, processes):
    text = replaced(pulsed(f"0.01 + exp(-((t - 30)/0.02)^2) + ({PULSE})"), "[[species]]", LINE)
    flags = "--checkpoint-every 1000 --step-ends 25.3"
    part = run(command(run, text, f"{flags} --t-end {stop}"))
    whole = run(command(run, text, flags))
    assert run.resume("simulate", part.folder, "--t-end 100", processes=processes).tables == whole.tables


def test_steps_end_on_the_given_times(run):
    text = 'step-ends = ["10*pi", 7.77, 500]\nhistory-every = 1\n' + pulsed("0")
    first = run(command(run, text))
    assert {10 * np.pi, 7.77} <= set(first.table("history")["t"])
    assert run(f"simulate {first.folder}/case.toml").tables == first.tables
    assert 1.23 in run(command(run, text, "--step-ends 1.23")).table("history")["t"]
    run.refused(command(run, text, "--step-ends 1,-1"), "--step-ends", "not negative")
