"""`simulate` refuses bad input with its line, before it touches the folder."""

import pytest

from cases import BOUNDED, BOX, command, needs_simulate, replaced

pytestmark = needs_simulate
RELAXATIONS = "".join(f'[[collisions]]\nbetween = ["gas", "gas"]\noperator = "{name}"\nfrequency = 1\n'
                      for name in ("bgk", "shakhov"))


@pytest.mark.parametrize("old, new, line, cause", [
    ("1 + 0.1*cos(x)", "1 + ", 15, "ends too early"),
    ("1 + 0.1*cos(x)", "sqrt(3 - x)", 15, "not a number at x = 3.25"),
    ("1 + 0.1*cos(x)", "cos(x)", 15, "nowhere negative"),
    ("temperature = 1 }", 'temperature = "x < 3" }', 15, "wherever there is gas"),
    ("temperature = 1 }", "temperature = 1e-4 }", 15, "misses this Maxwellian"),
    ("temperature = 1 }", "velocity = [0, 0, 20] }", 15, "misses this Maxwellian"),
    ('"0.05*x"', '"0.5 - t"', 16, "nowhere negative"),
    ('"0.05*x"', '1, velocity = ["30*t", 0, 0]', 16, "misses this Maxwellian"),
    ("0.2*sin(t)", "1/x", 6, "finite"),
    ("1 + 0.1*t", "1 - 2*t", 7, "above zero"),
    ("[0, 0.1, 0]", '["t", 0, 0]', 7, "only along itself"),
    ("0.01*x", "log(0.5 - t)", 10, "not a number"),
    ("[0, 0.01, 0]", '[0, "1/(x - 0.25)", 0]', 22, "finite"),
    ("density = 0.5", 'density = "x - 1"', 25, "nowhere negative"),
    ("density = 0.5", "temperature = 1e4", 25, "misses this Maxwellian"),
    ("0.5 * n / T^1.5", "n - 1", 29, "nowhere negative"),
    ("0.5 * n / T^1.5", "sqrt(T - 2)", 29, "T = 1"),
    ('["e-", "H+"]', '["e-", "H"]', 27, "the nearest is"),
    ('"poisson"', '"ampere"', 9, "use the poisson field"),
    ('"poisson"', '"none"', 6, "potential"),
    ("max = 3.5", "min = -3, max = 3.5", 23, "min = -max"),
    ("3.5, points = 16", "3.5, points = [16, 2, 16]", 23, "3 or more"),
    ("rank = 3", "rank = 17", 21, "rank"),
    ("t-end = 0.6", "t-end = 1\nrank = 17", 2, "rank"),
    ("cells = 8", "cells = 1", 5, "2 or more"),
    ("[0, 0.1, 0]", "[1, 0, 0]", 7, "only along itself"),
    ('"dougherty"', '"bgk"', 28, "no meaning between"),
    ('external-E', "B", 10, "maxwell"),
    ("t-end = 0.6", "t-end = -1", 1, "not negative"),
    ("t-end = 0.6", "t-end = 1\nrank-tol = 0", 2, "give a rank"),
    ("t-end = 0.6", "t-end = 1\nrank-tol = 1", 2, "below 1"),
])
def test_a_bad_value(run, old, new, line, cause):
    run.refused(command(run, replaced(BOUNDED, old, new)), f"line {line}:", cause)


def test_parts_that_do_not_go_together(run):
    run.refused(command(run, replaced(BOX, "poisson", "ampere")), "line 7:", "2 dimensions")
    run.refused(command(run, BOX + RELAXATIONS), "line 20:", "given twice")
    run.refused(command(run, BOX, "--transport limited"), "line 8:", "use weno5")


@pytest.mark.parametrize("name", ["../e", "-e", "", "e" * 65])
def test_a_name_that_no_file_can_have(run, name):
    run.refused(command(run, replaced(BOX, '"gas"', f'"{name}"')), "line 9:", "1 to 64")


def test_what_is_missing(run):
    run.refused("simulate", "there is no case")
    run.refused("simulate absent.toml", "absent.toml")
    run.refused(command(run, replaced(BOX, "t-end = 0.1", "")), "--t-end")
    run.refused(command(run, replaced(BOX, "cells = 4", "cells = 40000")), "memory")


def test_vacuum_needs_no_temperature_or_frequency(run):
    run(command(run, replaced(BOUNDED, '"1 + 0.1*cos(x)", temperature = 1', '"x < 2", temperature = "x < 2"',
                              '"0.05*x"', '"x < 1", temperature = "x < 1 ? 1 : -1"')))
