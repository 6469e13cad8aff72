"""Runs that end once they are steady."""

import numpy as np
import pytest
import xarray
from pytest import approx

from cases import FULL_SIZE, command, figure, needs_simulate, replaced, shipped, warnings_with
from snapshots import load_snapshots

pytestmark = needs_simulate

HEAT = """t-end = 1000
rank = 3
history-every = 100
[space]
x = { max = 1, cells = 16, lower = "diffuse", upper = { kind = "diffuse", temperature = 1.5 } }
[[species]]
name = "gas"
grid = { max = 6.5, points = [24, 16, 16] }
maxwellian = [{ density = 1 }]
[[collisions]]
between = ["gas", "gas"]
operator = "bgk"
frequency = "100*n"
"""
SMALL_HEAT = replaced(HEAT, "cells = 16", "cells = 6", "[24, 16, 16]", "16", "100*n", "10*n")
# Each has an end far beyond its steady state.
CASES = {"small heat": SMALL_HEAT,
         "small plates": replaced(shipped("plates"), "cells = 16", "cells = 5", "128", "24", '"10 +', '"1000 +')}
if FULL_SIZE:
    CASES = {"heat": HEAT, "plates": replaced(shipped("plates"), '"10 +', '"1000 +'),
             "cavity": replaced(shipped("cavity"), "t-end = 3", "t-end = 1000"),
             "sheath": replaced(shipped("sheath"), "t-end = 1500", "t-end = 1e6", "snapshot-every = 100\n", ""),
             "tube": replaced(shipped("flux_tube"), "t-end = 600e-6", "t-end = 1", "cells = 16", "cells = 8")}


def distances(snapshots):
    """Of each snapshot from the last: n and T relative to their own, and u to the largest that it has been."""
    found = []
    for name in snapshots.attrs["species"].split(","):
        def values(*quantities):
            return np.hstack([snapshots[f"{q}_{name}"].values.reshape(snapshots.time.size, -1) for q in quantities])

        gas, flow = values("density", "temperature"), values("u1", "u2", "u3")
        found += [abs(gas / gas[-1] - 1).max(axis=1), abs(flow - flow[-1]).max(axis=1) / abs(flow).max()]
    return np.max(found, axis=0)


@pytest.mark.parametrize("name", CASES)
def test_a_run_ends_close_to_its_steady_state_and_soon(run, name):
    result = run(command(run, CASES[name], "--steady 1e-2 --snapshot-every 1e9"))
    ends = {1e-2: result.summary}
    early = run(command(run, CASES[name], f"--steady 1e-4 --snapshot-every {result.summary['time'] / 16}"
                        " --checkpoint-every 1000000000"))
    ends[1e-4] = early.summary
    every = f"--snapshot-every {early.summary['time']}"
    snapshots = load_snapshots(early.folder)
    late = run.resume("simulate", early.folder, f"--steady 0 --t-end {10 * early.summary['time']} {every}")
    assert "steady" not in late.summary
    last = load_snapshots(late.folder).isel(time=[-1])
    times, away = snapshots.time.values, distances(xarray.concat([snapshots, last], "time", "minimal"))[:-1]
    ended = xarray.concat([snapshots, load_snapshots(result.folder).isel(time=[-1]), last], "time", "minimal")
    for (tolerance, summary), distance in zip(ends.items(), distances(ended)[[-2, -3]]):
        assert summary["steady"] is True and summary["steady_tolerance"] == tolerance
        assert figure(f"{name} at {tolerance}: distance over tolerance", distance / tolerance) < 2
        assert figure("time over that needed", summary["time"] / times[away > tolerance][-1]) < 2


def test_the_end_is_the_same_however_it_is_run(run):
    flags = command(run, replaced(SMALL_HEAT, "grid = { max = 6.5, points = 16 }", "grid = { points = 16 }"),
                    "--steady 1e-2")
    alone = run(flags)
    first = run(f"{flags} --threads 2 --t-end {0.9 * alone.summary['time']} --checkpoint-every 100000")
    assert first.summary["steady"] is False and warnings_with(first, "before it was steady to 0.01")
    shared = run.resume("simulate", first.folder, "--t-end 1000", processes=3)
    assert shared.tables == alone.tables and shared.summary["steady"] and not shared.summary["warnings"]
    assert run.resume("simulate", first.folder).summary["steps"] == alone.summary["steps"]
    assert run.resume("simulate", first.folder, "--steady 1e-3").summary["steps"] > alone.summary["steps"]


def box(gas, frequency=0, end=20, space="x = { max = 1, cells = 6 }", more=""):
    collisions = f'[[collisions]]\nbetween = ["gas", "gas"]\noperator = "bgk"\nfrequency = {frequency}\n'
    return (f"t-end = {end}\nrank = 3\nsteady = 1e-2\nhistory-every = 1000\n[space]\n{space}\n"
            f'[[species]]\nname = "gas"\ngrid = {{ max = 6.5, points = 16 }}\nmaxwellian = [{{ {gas} }}]\n{more}\n'
            + (collisions if frequency else ""))


ONE_CELL = "x = { max = 1, cells = 1 }"
RIPPLE = "(1 + 0.05*cos(2*pi*x))"
RESTLESS = {
    "slow conduction": box(f'density = "1/{RIPPLE}", temperature = "{RIPPLE}"', 1e4, 3, "x = { max = 1, cells = 16 }"),
    "the same below sound": box(f'density = "1/{RIPPLE} + 0.003*sin(2*pi*x)", temperature = "{RIPPLE}"', 1e4, 8,
                                "x = { max = 1, cells = 12 }"),
    "slow shear": box('velocity = [0, "0.01*cos(2*pi*x)", 0]', 1e4, 3),
    "sound": box('density = "1 + 0.03*cos(2*pi*x)"', 1e4, 4, "x = { max = 1, cells = 16 }"),
    "a plasma oscillation": box("velocity = [0.01, 0, 0]", 0, 15, ONE_CELL, 'charge = -1\n[field]\nsolver = "ampere"'),
    "slow isotropisation": box("temperature = [1.2, 0.9, 0.9]", 0.01, 20, ONE_CELL),
    "a late force": box("density = 1", 0, 20, ONE_CELL, 'acceleration = ["0.01*(1 + tanh(t - 19))", 0, 0]'),
    "a late pulse": box("density = 1", 0, 20, ONE_CELL, 'source = [{ density = "abs(t - 19.8) < 0.01" }]')}


@pytest.mark.parametrize("name", RESTLESS)
def test_what_is_not_taken_for_rest(run, name):
    result = run(command(run, RESTLESS[name]))
    assert result.summary["steady"] is False and result.summary["time"] == approx(result.summary["t_end"])


def test_rest_is_seen_at_once(run):
    summary = run(command(run, box("density = 2", 1), "--steady 1e-8")).summary
    assert summary["steady"] and summary["steps"] < 30


def test_a_drive_that_settles_lets_the_run_end(run):
    text = replaced(SMALL_HEAT, "temperature = 1.5", 'temperature = "t < 12 ? 1 : 1.5 - 0.5*exp(12 - t)"')
    ramped, plain = (run(command(run, case, "--steady 1e-3")) for case in (text, SMALL_HEAT))
    assert ramped.summary["steady"]
    assert ramped.table("moments_gas")["temperature"] == approx(plain.table("moments_gas")["temperature"], rel=2e-3)


def test_the_error_of_a_steady_run_is_estimated(run):
    result = run(command(run, SMALL_HEAT, "--steady 1e-2 --estimate-error"))
    assert result.summary["steady"] and "cells" in (result.folder / "errors.csv").read_text()


@pytest.mark.parametrize("value, cause", [("1", "below 1"), ("-0.1", "steady"), ("true", "steady")])
def test_a_bad_tolerance_is_refused(run, value, cause):
    run.refused(command(run, f"steady = {value}\n{SMALL_HEAT}"), cause)
