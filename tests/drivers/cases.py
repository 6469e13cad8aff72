"""Case files for the tests of `simulate`."""

import os
import re

import numpy as np
import pytest

from harness import DATA, DRIVERS, ROOT

SHIPPED = ROOT / "examples" / "cases"
FULL_SIZE = "TTKIN_FULL_SIZE" in os.environ

needs_simulate = pytest.mark.skipif(not (DRIVERS / "simulate").is_file() and os.environ.get("CI") != "true",
                                    reason="this build has no simulate")

# Every kind of term at once, in a few hundredths of a second.
BOUNDED = """t-end = 0.6
history-every = 2
[space.x]
max = 4
cells = 8
lower = { kind = "absorbing", potential = "0.2*sin(t)" }
upper = { kind = "diffuse", temperature = "1 + 0.1*t", velocity = [0, 0.1, 0] }
[field]
solver = "poisson"
external-E = ["0.01*x", 0, 0]
[[species]]
name = "e-"
charge = -1
grid = { max = 7, points = 16 }
maxwellian = [{ density = "1 + 0.1*cos(x)", temperature = 1 }]
source = [{ density = "0.05*x" }]
[[species]]
name = "H+"
mass = 4
charge = 1
rank = 3
acceleration = [0, 0.01, 0]
grid = { max = 3.5, points = 16 }
maxwellian = [{ density = 1 }]
x = { lower = { kind = "inflow", density = 0.5 }, upper = "specular" }
[[collisions]]
between = ["e-", "H+"]
operator = "dougherty"
frequency = "0.5 * n / T^1.5"
"""

# It starts empty, and is filled by a source and an inflow.
BOX = """t-end = 0.1
rank = 3
[space]
x = { max = 1, cells = 4, lower = "inflow", upper = "absorbing" }
y = { max = 2, cells = 4, lower = "outflow", upper = "diffuse" }
[field]
solver = "poisson"
[[species]]
name = "gas"
mass = 2
charge = 0.5
grid = { max = 4, points = 12 }
source = [{ density = 3 }]
"""


def sized(quick, full):
    return full if FULL_SIZE else quick


def figure(label, value):
    if FULL_SIZE:
        print(f"\n{label}: {value:.6g}", end=" ")
    return value


def replaced(text, *pairs):
    for old, new in zip(pairs[::2], pairs[1::2]):
        assert old in text, old
        text = text.replace(old, new)
    return text


def shipped(name, **constants):
    text = (SHIPPED / f"{name}.toml").read_text()
    for key, value in constants.items():
        text, count = re.subn(rf"^{key} = .*", f"{key} = {value}", text, flags=re.MULTILINE)
        assert count == 1, key
    return text


def command(run, text, flags=""):
    """Saves the case under a new name."""
    name = f"case{len(run.started)}.toml"
    (run.home / name).write_text(text)
    return f"simulate {name} {flags}"


def read_walls(result):
    return np.genfromtxt(result.folder / "walls.csv", delimiter=",", names=True, dtype=None, encoding="utf-8")


def fault(name):
    return (DATA / "faults" / f"{name}.toml").read_text()


def warnings_with(result, *words):
    """Those of the summary that hold all these words. Each must have been printed too."""
    found = [message for message in result.summary["warnings"] if all(word in message for word in words)]
    assert all(f"): {message}\n" in result.err for message in found)
    return found


def assert_same_bits_however_it_is_run(run, flags, halfway):
    """With threads, with processes, and through a restart. Returns the plain run."""
    alone = run(flags)
    first = run(f"{flags} --threads 2 --t-end {halfway} --checkpoint-every 1000")
    shared = run.resume("simulate", first.folder, f"--t-end {alone.summary['t_end']}", processes=4)
    assert shared.tables == alone.tables
    return alone, shared
