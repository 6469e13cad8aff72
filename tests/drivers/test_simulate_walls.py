"""Walls that accommodate in part, and openings at a pressure."""

import numpy as np
import pytest
from pytest import approx

from cases import (FULL_SIZE, assert_same_bits_however_it_is_run, command, figure, needs_simulate, read_walls, replaced,
                   shipped, sized, warnings_with)

pytestmark = needs_simulate
TRANSPORTS = ["upwind2", "limited", "upwind3", "upwind5", "weno5", "hybrid"]


def late_rate(result, side, column):
    """At which something leaves through a side, between the last two rows."""
    rows = read_walls(result)
    rows = rows[rows["side"] == side][-2:]
    return np.diff(rows[column])[0] / np.diff(rows["t"])[0]


def along(axis, sides, cells=3):
    """A gap of width 1 across one axis, with single cells on those before it."""
    lines = [f"{name} = {{ max = 1, cells = 1 }}" for name in "xyz"[:axis]]
    return "\n".join(["[space]", *lines, f"{'xyz'[axis]} = {{ max = 1, cells = {cells}, {sides} }}", ""])


def sliding_plates(axis, lower, upper):
    """Free flight of a gas with n = 2, m = 4 and T = 3, between plates that slide by 0.4 along the next axis."""
    def plate(share, speed):
        velocity = np.roll([0, speed, 0], axis).tolist()
        return f'{{ kind = "diffuse", temperature = 3, velocity = {velocity}, accommodation = {share} }}'

    points = np.roll([sized(24, 48), 12, 12], axis).tolist()
    return (f"t-end = {sized(25, 200)}\nrank = 2\nhistory-every = 20\n"
            + along(axis, f"lower = {plate(lower, -0.2)}, upper = {plate(upper, 0.2)}")
            + f'[[species]]\nname = "gas"\nmass = 4\ngrid = {{ max = 4.5, points = {points} }}\n'
            + "maxwellian = [{ density = 2, temperature = 3 }]\n")


@pytest.mark.parametrize("number, transport", enumerate(TRANSPORTS))
@pytest.mark.parametrize("lower, upper", [(0.3, 0.3), (0.8, 0.8), (0.4, 1)])
def test_the_stress_of_free_flight(run, number, transport, lower, upper):
    axis = number % 3
    result = run(command(run, sliding_plates(axis, lower, upper), f"--transport {transport}"))
    exact = 2 * 0.4 * np.sqrt(4 * 3 / (2 * np.pi)) / (1 / lower + 1 / upper - 1)
    stress = late_rate(result, f"{'xyz'[axis]}_lower", f"momentum{(axis + 1) % 3 + 1}")
    assert figure(f"stress over the exact one, {lower}, {upper}, {transport}", stress / exact) == approx(1, abs=0.01)
    mass = result.table("history")["mass"]
    assert figure("change of mass", np.ptp(mass) / mass[0]) < 1e-13


LINE = """t-end = 0.15
rank = 3
[space]
x = { max = 1, cells = 5, lower = SIDE, upper = SIDE }
[[species]]
name = "gas"
grid = { max = 6, points = 14 }
maxwellian = [{ density = "1 + 0.5*x", velocity = ["0.3*cos(3*x)", 0.2, 0], temperature = "1.2 - 0.3*x" }]
"""


@pytest.mark.parametrize("transport", TRANSPORTS)
@pytest.mark.parametrize("share, kind", [("0", "specular"), ('"t >= 0"', "diffuse")])
def test_no_accommodation_is_a_mirror_and_full_is_diffuse(run, transport, share, kind):
    def tables(side):
        return run(command(run, LINE.replace("SIDE", side), f"--transport {transport}")).tables

    assert tables(f'{{ kind = "diffuse", accommodation = {share} }}') == tables(f'"{kind}"')


PATCHY = """t-end = 0.06
rank = 3
history-every = 1
[space]
x = { max = 1, cells = 4, lower = { kind = "diffuse", accommodation = "y > 0.5" }, upper = "specular" }
y = { max = 1, cells = 4, lower = { kind = "diffuse", accommodation = "x*z + t" }, upper = { kind = "diffuse",
      temperature = "1 + 0.2*x", accommodation = 0.6 } }
z = { max = 0.5, cells = 2, lower = { kind = "diffuse", accommodation = 0.2 }, upper = "diffuse" }
[field]
solver = "poisson"
[[species]]
name = "light"
charge = -1
grid = { max = 6, points = 12 }
maxwellian = [{ density = "1 + 0.3*x*y", velocity = [0.2, -0.1, 0.1] }]
[[species]]
name = "heavy"
mass = 4
charge = 1
grid = { max = 3, points = 12 }
maxwellian = [{ temperature = 0.8 }]
"""


@pytest.mark.parametrize("transport", ["upwind3", "hybrid"])
def test_patchy_walls_keep_the_mass_and_the_bits(run, transport):
    result, _ = assert_same_bits_however_it_is_run(run, command(run, PATCHY, f"--transport {transport}"), 0.03)
    for name in ("light", "heavy"):
        mass = result.table(f"history_{name}")["mass"]
        assert np.ptp(mass) < 1e-14 * mass[0]


@pytest.mark.parametrize("side, more, cause", [
    ('{ kind = "diffuse", accommodation = 1.2 }', "", "from 0 to 1"),
    ('{ kind = "diffuse", accommodation = "0.1 - t" }', "", "between 0 and 1"),
    ('{ kind = "specular", accommodation = 0.5 }', "", "only a diffuse wall"),
    ('{ kind = "diffuse", accommodation = 0.5 }', "min = -7, ", "not symmetric")])
def test_a_bad_accommodation_is_refused(run, side, more, cause):
    run.refused(command(run, replaced(LINE, "SIDE", side, "grid = { ", "grid = { " + more)), cause)


@pytest.mark.skipif(not FULL_SIZE, reason="it takes minutes")
def test_the_drag_on_a_plate_with_twice_the_cells(run):
    coarse, fine = (late_rate(run(command(run, shipped("leading_edge", fineness=k))), "y_lower", "momentum1")
                    for k in (1, 2))
    assert figure("drag", coarse) == approx(figure("with twice the cells", fine), rel=0.05)


def pipe(axis, lower, upper, start, end, cells=6):
    """A gas of mass 2 with collisions, between two sides."""
    return (f"t-end = {end}\nrank = 3\n" + along(axis, f"lower = {lower}, upper = {upper}", cells)
            + f'[[species]]\nname = "gas"\nmass = 2\ngrid = {{ max = 6, points = 20 }}\nmaxwellian = [{start}]\n'
            + '[[collisions]]\nbetween = ["gas", "gas"]\noperator = "bgk"\nfrequency = 10\n')


def opening(pressure, temperature=1):
    return f'{{ kind = "pressure", pressure = {pressure}, temperature = {temperature} }}'


@pytest.mark.parametrize("number, transport", enumerate(TRANSPORTS))
def test_a_uniform_flow_passes_two_openings(run, number, transport):
    start = "{ density = 2, temperature = 1.5, velocity = [0.3, -0.4, 0.2] }"
    text = pipe(number % 3, opening(3, 1.5), opening('"3 + 0*t"', 1.5), start, 0.5)
    gas = run(command(run, text, f"--transport {transport}")).table("moments_gas")
    for name, value in {"density": 2, "temperature": 1.5, "u1": 0.3, "u2": -0.4, "u3": 0.2}.items():
        assert gas[name] == approx(value, abs=1e-7)


@pytest.mark.parametrize("number, transport", enumerate(TRANSPORTS))
def test_an_opening_holds_its_pressure_before_a_hot_wall(run, number, transport):
    axis = number % 3
    sides = [opening(1.4), '{ kind = "diffuse", temperature = 1.5 }'][::(-1)**number]
    result = run(command(run, pipe(axis, *sides, "{ density = 1 }", 40, 4), f"--transport {transport}"))
    on_wall = late_rate(result, "xyz"[axis] + ("_lower" if number % 2 else "_upper"), f"momentum{axis + 1}")
    assert abs(on_wall) == approx(1.4, rel=2e-3)


def test_gas_that_leaves_keeps_its_own_temperature(run):
    hot = "density = 1, temperature = 2, velocity = [0.5, 0, 0]"
    text = replaced(pipe(0, f'{{ kind = "inflow", {hot} }}', opening(2), f"{{ {hot} }}", 4, 8), "= 10", "= 300")
    gas = run(command(run, text)).table("moments_gas")[:5]
    assert gas["density"] * gas["temperature"] == approx(2, rel=0.01)
    assert gas["temperature"] == approx(2, rel=0.02)


def test_an_opening_into_vacuum_chokes(run):
    text = replaced(pipe(0, opening(1), opening(0), "", 6), "grid = { max = 6, points = 20 }\n", "", "= 10", "= 100")
    result = run(command(run, text))
    sonic = 2 * np.sqrt(5 / 3 / 2)
    assert -late_rate(result, "x_lower", "mass") == approx(sonic, rel=0.02)
    assert late_rate(result, "x_upper", "mass") == approx(sonic, rel=0.02)


@pytest.mark.parametrize("transport", ["limited", "hybrid"])
def test_openings_keep_the_books_and_the_bits(run, transport):
    text = replaced(PATCHY, 'upper = "specular"', "upper = " + opening('"1.2 + y*t"', '"1 + 0.1*z"'),
                    'upper = "diffuse"', "upper = " + opening(0.9))
    result, _ = assert_same_bits_however_it_is_run(run, command(run, text, f"--transport {transport}"), 0.03)
    walls, mass = read_walls(result), result.table("history")["mass"]
    assert mass[0] - mass[-1] == approx(walls["mass"][walls["t"] == 0.06].sum(), abs=1e-14)
    assert abs(mass[0] - mass[-1]) > 1e-3
    assert len(warnings_with(result, "each of 2 species", "partial pressure")) == 2


@pytest.mark.parametrize("side, cause", [
    ('"pressure"', "lacks pressure"), (opening(-1), "zero or more"), (opening('"0.1 - t"'), "nowhere negative"),
    ('{ kind = "pressure", pressure = 1, velocity = [1, 0, 0] }', "only a diffuse wall or an inflow"),
    ('{ kind = "inflow", pressure = 1 }', 'kind = "pressure"')])
def test_a_bad_opening_is_refused(run, side, cause):
    run.refused(command(run, LINE.replace("SIDE", side)), cause)


def test_two_inflows_say_that_they_hold_no_pressure(run):
    text = pipe(0, '{ kind = "inflow", density = 1.5 }', '"inflow"', '{ density = "x < 0.5 ? 1.5 : 1" }', 2)
    assert 'use kind = "pressure"' in run(command(run, text)).err
    assert 'use kind = "pressure"' not in run(command(run, text, "--t-end 0.02")).err


def slice_of_channel(ratio):
    """The shipped channel at one pressure, in which a force stands for the gradient (inlet − outlet)/L."""
    text = shipped("channel")
    return replaced(text[:text.index("[space.x]")] + text[text.index("[space.y]"):],
                    "[space.y]", "[space.x]\nmax = 1\ncells = 1\n[space.y]", "cells = 4", "cells = 12",
                    "points = 16", "points = [16, 48, 16]", "(inlet + (outlet - inlet)*x/L)", f"{ratio}*outlet",
                    'mass = "m"', f'mass = "m"\nacceleration = ["(inlet - outlet)/L*T0/(m*{ratio}*outlet)", 0, 0]')


@pytest.mark.skipif(not FULL_SIZE, reason="it takes a minute")
def test_the_channel_against_its_slices(run):
    result = run(command(run, shipped("channel")))
    gas = result.table("moments_gas")
    mass = 39.948 * 1.66053907e-27
    outlet = 2.27e-5 * np.sqrt(np.pi * 300 * 1.380649e-23 / (2 * mass)) / 1e-7
    pressures = (gas["density"] * gas["temperature"]).reshape(4, -1).mean(axis=0) / outlet
    for (last, before), wanted in ((pressures[:2], 1.5), (pressures[:-3:-1], 1)):
        assert figure("pressure in the last cells over the side's", last / wanted) == approx(1, abs=0.01)
        assert figure("extrapolated to the side", (1.5 * last - 0.5 * before) / wanted) == approx(1, abs=0.001)
    # The same mass passes every slice, so it is the mean over the pressures of what that gradient drives.
    slices = [run(command(run, slice_of_channel(1.25 + 0.25 * node), "--t-end 1e-7")).table("history")["momentum1"][-1]
              for node in (-3**-0.5, 3**-0.5)]
    rate = figure("flow rate", late_rate(result, "x_upper", "mass"))
    assert rate == approx(figure("of slices", np.mean(slices)), rel=0.05)
