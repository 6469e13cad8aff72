"""Sides that are open to light. Here c and ε₀ are 1, and so is the wavelength."""

import numpy as np
import pytest
from pytest import approx

from cases import (assert_same_bits_however_it_is_run, command, figure, needs_simulate, replaced, shipped,
                   sized, warnings_with)
from plotting.exhibits import foil_reflection, slab_reflection

pytestmark = needs_simulate
MAXWELL = '[field]\nsolver = "maxwell"\n'
NOTHING = ('[[species]]\nname = "gas"\nrank = 1\ngrid = { max = 0.05, points = 10 }\n'
           'maxwellian = [{ density = 1e-9, temperature = 1e-4 }]\n')
OPEN = '{ kind = "specular", light = "open" }'
PULSE = "exp(-(t - 4)^2)*sin(2*pi*t)"
PULSE_ENERGY = np.sqrt(np.pi / 8)


def vector(*parts):
    return "[" + ", ".join(f'"{part}"' for part in parts) + "]"


def lit(*wave):
    return f'{{ kind = "specular", light = "open", incoming-E = {vector(*wave)} }}'


def line(lower, upper, cells=24, axis=0, end=11):
    """Two wavelengths of vacuum."""
    axes = [f"{name} = {{ max = 1, cells = 1 }}\n" for name in "xyz"[:axis]]
    axes.append(f"{'xyz'[axis]} = {{ max = 2, cells = {cells}, lower = {lower}, upper = {upper} }}\n")
    return f"t-end = {end}\n[space]\n" + "".join(axes) + MAXWELL + NOTHING


def field_energy(result):
    history = result.table("history")
    return history["electric_energy"] + history["magnetic_energy"]


@pytest.mark.parametrize("axis, turn, cells, most", [(0, 1, 24, 1e-4), (1, 2, 24, 1e-4), (2, 1, 40, 1e-5)])
@pytest.mark.parametrize("way", [1, -1])
def test_a_pulse_crosses_vacuum(run, axis, turn, cells, most, way):
    wave = np.roll([PULSE, "0", "0"], axis + turn)
    result = run(command(run, line(*[lit(*wave), OPEN][::way], cells, axis)))
    light = result.table("light")[-1]
    near, far = [f"{'xyz'[axis]}_{side}" for side in ("lower", "upper")][::way]
    assert light[f"entered_{near}"] == approx(PULSE_ENERGY, rel=0.02 * (24 / cells)**4)  # as the group velocity errs
    assert light[f"left_{far}"] == approx(light[f"entered_{near}"], rel=2 * most)
    assert light[f"entered_{far}"] == 0 and light[f"left_{near}"] < most * PULSE_ENERGY
    assert field_energy(result)[-1] < most * PULSE_ENERGY


@pytest.mark.parametrize("cells, most", sized([(12, 1e-4)], [(8, 3e-3), (12, 1e-4), (20, 1e-6)]))
def test_how_much_of_a_pulse_comes_back(run, cells, most):
    """It starts within the box, and the run ends before any echo can leave."""
    pulse = "exp(-(x - 14)^2/4)*sin(2*pi*x)"
    text = replaced(line(OPEN, OPEN, 22 * cells, end=15), "max = 2,", "max = 22,",
                    MAXWELL, f"{MAXWELL}E = {vector(0, pulse, 0)}\nB = {vector(0, 0, pulse)}\n")
    energy = field_energy(run(command(run, text, "--history-every 1000")))
    assert figure(f"share that comes back, {cells} cells a wave", energy[-1] / energy[0]) < most


@pytest.mark.parametrize("scheme", ["ars2", "ars3", "split2", "imex"])
def test_the_wave_that_enters_is_the_given_one(run, scheme):
    result = run(command(run, line(lit(0, PULSE, f"-2*{PULSE}"), OPEN, 64, end=5), f"--scheme {scheme}"))
    fields = result.table("fields")
    exact = np.exp(-(1 - fields["x"])**2) * np.sin(2 * np.pi * (5 - fields["x"]))
    for name, factor in {"E1": 0, "E2": 1, "E3": -2, "B1": 0, "B2": 2, "B3": 1}.items():
        assert fields[name] == approx(factor * exact, abs=0.01)


def test_a_conductor_sends_it_all_back(run):
    result = run(command(run, line(lit(0, PULSE, 0), '"specular"', 64, end=13)))
    assert result.table("light")["left_x_lower"][-1] == approx(PULSE_ENERGY, rel=2e-3)
    assert abs(result.summary["energy_imbalance"]) < 2e-3


@pytest.mark.parametrize("part", ["across", "within"])
def test_a_wave_at_45_degrees(run, part):
    """With E across the plane of incidence, or within it. The side's condition has the reflection tan⁴(θ/2)."""
    wave = "(1 + tanh(t/1.5 - 4))/2*sin(2*pi*(t - y/sqrt(2)))"
    sides = lit(0, 0, wave) if part == "across" else lit(f"-{wave}", wave, 0)
    cells = sized(10, 16)
    text = replaced(line(sides, OPEN, cells, end=16), "max = 2,", "max = 0.7071067811865476,",
                    MAXWELL, f'y = {{ max = "sqrt(2)", cells = {cells} }}\n{MAXWELL}')
    result = run(command(run, text, "--history-every 1000"))
    fields = result.table("fields")
    along = fields["E3" if part == "across" else "B3"].reshape(cells, cells)
    x = fields["x"][:cells, None]
    forth, back = np.linalg.lstsq(np.exp(np.sqrt(2) * np.pi * x * [-1j, 1j]), np.fft.fft(along, axis=0)[1], None)[0]
    share = min(abs(back / forth), abs(forth / back))**2
    assert figure(f"share that comes back at 45°, E {part}", share) == approx(np.tan(np.pi / 8)**4, rel=0.1)
    assert result.summary["gauss_error"] < 1e-10


@pytest.mark.parametrize("ratio, thickness", [(0.6, 1 / 2), (2, 1 / 4)])
@pytest.mark.parametrize("shape, flags, slack", [("whole", "--scheme ars3", 1e-3), ("whole", "", 1e-2),
                                                 *sized([], [("sharp", "", 1e-2), ("smooth", "", 1e-3)])])
def test_a_slab_reflects_as_fresnel_says(run, ratio, thickness, shape, flags, slack):
    """An open side stands for vacuum beyond it, so a slab may also fill the whole box."""
    text = shipped("laser", ratio=ratio, thickness=f'"{thickness}*wavelength"')
    exact = foil_reflection(ratio, thickness) if shape == "smooth" else slab_reflection([ratio], thickness)
    if shape != "smooth":
        text = replaced(text, "exp(-(2*x/thickness)^2)", "(abs(x) < thickness/2)")
    if shape == "sharp":
        text = replaced(text, "2*thickness", "thickness", "100*eV", "250*eV")
    if shape == "whole":
        text = replaced(text, "2*thickness", "thickness/2", "absorbing", "specular", "cells = 64",
                        f"cells = {round(40 * thickness)}", "points = 24", "points = 16")
    result = run(command(run, text, flags))
    light = result.table("light")[-1]
    back, through = (light[f"left_x_{side}"] / light["entered_x_lower"] for side in ("lower", "upper"))
    figure(f"Fresnel's reflection of a {shape} slab at {ratio} of the critical density", exact)
    assert figure("reflection", back) == approx(exact, rel=0.02)
    assert figure("with what passes", back + through) == approx(1, abs=slack)
    assert abs(figure("energy_imbalance", result.summary["energy_imbalance"])) < 1e-3


BOX = f"""t-end = 0.5
rank = 3
history-every = 1
[space]
x = {{ max = 1, cells = 6, lower = {lit(0, "0.1*t*sin(3*z)", "0.2*t*y")}, upper = "absorbing" }}
y = {{ max = 1, cells = 7, lower = {OPEN}, upper = {lit("0.1*t^2*x", 0, 0)} }}
z = {{ max = 1, cells = 2 }}
{MAXWELL}[[species]]
name = "electrons"
charge = -1
grid = {{ max = 0.6, points = 12 }}
maxwellian = [{{ density = "1 + 0.1*x*y", temperature = 0.01, velocity = [0.01, 0.02, 0] }}]
[[species]]
name = "ions"
model = "fixed"
charge = 1
maxwellian = [{{ density = 1 }}]
"""


def test_open_sides_keep_gauss_and_the_bits(run):
    result, _ = assert_same_bits_however_it_is_run(run, command(run, BOX), 0.23)
    assert result.table("light")["left_y_lower"][-1] > 0
    assert result.summary["gauss_error"] < 1e-12 and result.summary["div_b_error"] < 1e-12


def test_a_plasma_at_open_sides_stays_quiet(run):
    text = (f"t-end = {sized(40, 400)}\nrank = 3\nhistory-every = 50\n[space]\n"
            f"x = {{ max = 1, cells = 6, lower = {OPEN}, upper = {OPEN} }}\ny = {{ max = 1, cells = 4 }}\n"
            f'{MAXWELL}E = {vector("1e-5*sin(2*pi*y)", 0, "1e-5*x")}\n'
            '[[species]]\nname = "electrons"\ncharge = -1\ngrid = { max = 0.3, points = 12 }\n'
            'maxwellian = [{ density = 4, temperature = 2.5e-3 }]\n'
            '[[species]]\nname = "ions"\nmodel = "fixed"\ncharge = 1\nmaxwellian = [{ density = 4 }]\n')
    energy = field_energy(run(command(run, text)))
    assert energy[-3:].max() < 1e-3 * energy[0]


def test_a_new_start_counts_its_light_from_zero(run):
    first = run(command(run, line(lit(0, PULSE, 0), OPEN, 40, end=4), "--checkpoint-every 1000"))
    later = run(f"simulate --start-from {first.checkpoint} --t-end 11").table("light")[-1]
    assert later["entered_x_lower"] == approx(PULSE_ENERGY / 2, rel=5e-3)
    assert later["left_x_upper"] == approx(PULSE_ENERGY, rel=0.01)


def test_a_wave_that_the_cells_miss_draws_a_warning(run):
    assert warnings_with(run(command(run, line(lit(0, PULSE, 0), OPEN, 10))), "incoming-E spans only about 4.9")
    assert not run(command(run, line(lit(0, PULSE, 0), OPEN))).summary["warnings"]


@pytest.mark.parametrize("text, cause", [
    (line(OPEN, OPEN).replace("maxwell\"", "poisson\""), "use the maxwell field"),
    (line(OPEN, OPEN, 5), "give 6 or more"),
    (line(lit("t", 0, 0), OPEN), "in which direction the wave travels"),
    (line(lit(0, "sqrt(1 - t)", 0), OPEN), "incoming-E"),
    (line(lit(0, "t", 0).replace('light = "open", ', ""), OPEN), 'add light = "open"'),
    (line(OPEN.replace("open", "clear"), OPEN), '"conductor" or "open"'),
    (line(OPEN, OPEN) + f"x = {{ lower = {OPEN}, upper = {OPEN} }}\n", "give it in [space]")], ids=range(7))
def test_bad_light_is_refused(run, text, cause):
    run.refused(command(run, text), cause)
