"""Walls that accommodate in part."""

import numpy as np
import pytest
from pytest import approx

from cases import FULL_SIZE, command, figure, needs_simulate, read_walls, replaced, shipped, sized

pytestmark = needs_simulate
TRANSPORTS = ["upwind2", "limited", "upwind3", "upwind5", "weno5"]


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


def assert_same_bits_however_it_is_run(run, flags, halfway):
    """With threads, with processes, and through a restart. Returns the plain run."""
    alone = run(flags)
    first = run(f"{flags} --threads 2 --t-end {halfway} --checkpoint-every 1000")
    shared = run.resume("simulate", first.folder, f"--t-end {alone.summary['t_end']}", processes=4)
    assert shared.tables == alone.tables
    return alone, shared


@pytest.mark.parametrize("transport", ["upwind3", "weno5"])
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
