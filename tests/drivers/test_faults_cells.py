"""Starts, sources and sides that vary more finely than the cells."""

import re

import pytest

from cases import SHIPPED, command, fault, needs_simulate, replaced, warnings_with

pytestmark = needs_simulate
SPIKE = "exp(-((x - 0.3137)/1e-5)^2)"


def doubts(result):
    """In percent."""
    return [float(re.search(r"([\d.]+)% of its total", message)[1]) for message in warnings_with(result, "in doubt")]


def box(dimensions, gas="", side='"outflow"', source="density = 0"):
    axes = [f'x = {{ max = 1, cells = 8, lower = {side}, upper = "outflow" }}', "y = { max = 1, cells = 5 }",
            "z = { min = -1, max = 1, cells = 4 }"]
    return "\n".join(["t-end = 0.001", "rank = 1", "[space]", *axes[:dimensions], "[[species]]", 'name = "gas"',
                      "grid = { max = 6, points = 12 }", f"maxwellian = {{ {gas} }}", f"source = {{ {source} }}"])


@pytest.mark.parametrize("cells, share", [(20, 100), (21, 100 * (1 - 1 / 3.8))])
def test_a_thin_source(run, cells, share):
    result = run(command(run, replaced(fault("thin_source"), "cells = 20", f"cells = {cells}"), "--t-end 0.01"))
    assert doubts(result) == pytest.approx([share], abs=0.2) and warnings_with(result, "line 9: density")


# Each peak holds as much as the background of 1, and lies between all centres.
@pytest.mark.parametrize("text, share", [
    (box(1, f'density = "1 + {SPIKE}/(1e-5*sqrt(pi))"'), 50),
    (box(1, 'temperature = "abs(x - 0.5) < 0.05 ? 3 : 1"'), 100 / 6),
    (box(1, 'density = "x < 0.53"'), 100 * 0.03 / 0.53),
    (box(1, 'density = "1 + cos(16*pi*x)/2"'), 50),
    (box(2, 'density = "1 + 1e6/pi*exp(-1e6*((x - 0.3)^2 + (y - 0.77)^2))"'), 50),
    (box(3, 'density = "1 + 2.5e5*(abs(x - 0.4) < 0.01 && abs(y - 0.2) < 0.01 && abs(z) < 0.01)"'), 50),
    (box(3, source='density = "abs(z - 0.1) < 1e-3"'), 100),
    (box(1, source=f'density = "(t > 2e-5 && t < 3e-5)*{SPIKE}"'), 100),
    (box(2, side='{ kind = "inflow", density = "abs(y - 0.41) < 0.01" }'), 100),
    (box(3, side='{ kind = "diffuse", velocity = [0, "abs(z) < 0.1", 0] }'), 100)],
    ids="peak hot_layer jump alias spot cube sheet pulse slit belt".split())
def test_the_share_in_doubt(run, text, share):
    assert doubts(run(command(run, text))) == pytest.approx([share], rel=0.03)


@pytest.mark.parametrize("text", [
    box(1, 'density = "x < 0.375 ? 1 : 0", temperature = "x <= 0.375 ? 2 : 1 + sin(99*x)"'),
    box(3, 'density = "1 + (x >= 0.25 && y < 0.6 && z > -0.5)"'),
    box(2, 'density = "1 + 0.9*sin(2*pi*x)", velocity = ["cos(2*pi*x)", "x - y", 0]'),
    box(1, source='density = "exp(-((x - 0.5)/0.18)^2)"'),
    box(2, side='{ kind = "inflow", density = "y > 0.4" }')], ids="face faces wave bell side".split())
def test_what_the_cells_resolve_draws_no_warning(run, text):
    assert not doubts(run(command(run, text)))


@pytest.mark.parametrize("path", sorted(SHIPPED.glob("*.toml")), ids=lambda path: path.stem)
def test_no_shipped_case_draws_a_warning_of_its_formulas(run, path):
    assert not warnings_with(run(f"simulate {path} --t-end 0"), ", line ")
