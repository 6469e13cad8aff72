"""What the released drivers computed and wrote still holds. See tests/data/README.md."""

import json
import re
import shutil
import sys
from collections import defaultdict

import numpy as np
import pytest
import xarray

from harness import ROOT

sys.path.append(str(ROOT / "tests" / "release"))

from release_cases import (CASES, CORRECTED, CORRECTED_STARTS, RESTART_FLAGS, RESTARTS, RUNS,  # noqa: E402
                           SECOND_STORE, SIMULATIONS, STORE, edited_case, read_results)

TOLERANCE = 1e-6  # of a quantity's own largest value
ROUNDING = 1e-13  # what is left of a zero, in these cases' units
CANCELLED = 1e-9
# Maxwell's equations may take their current by other differences. The current changes E by 2% in that case.
MAXWELL_TOLERANCE = 2e-3
SIMULATED = [name for name in SIMULATIONS if name not in CORRECTED]


def quantity(name):
    """The components of a vector or a tensor are one quantity: u2_ions is a part of u_ions."""
    return re.sub(r"^(u|p|q|E|B|momentum)[123]+", r"\1", name)


def is_numeric(value):
    return np.asarray(value).dtype.kind in "if"


def bounds_of(stored, tolerance):
    sizes = defaultdict(float)
    for key, value in stored.items():
        if is_numeric(value):
            sizes[quantity(key)] = max(sizes[quantity(key)], np.max(np.abs(value), initial=0))
    bounds = {name: max(tolerance * size, ROUNDING) for name, size in sizes.items()}
    # A momentum that cancels is rounding in a sum of the mass's size, which imex lets grow.
    if sizes["momentum"] < CANCELLED * sizes["mass"]:
        bounds["momentum"] = CANCELLED * sizes["mass"]
    # These weigh the tails of f, where the error of a train is largest beside the value.
    for name, factor in (("q", 10), ("negative_part", 100)):
        if name in bounds:
            bounds[name] *= factor
    return bounds


def assert_holds(found, stored, tolerance=TOLERANCE, where=""):
    """Keys, columns and files may have been added."""
    bounds = bounds_of(stored, tolerance)
    for key, value in stored.items():
        assert key in found, where
        if isinstance(value, dict):
            assert_holds(found[key], value, tolerance, f"{where}/{key}")
        elif is_numeric(value):
            assert found[key] == pytest.approx(value, rel=0, abs=bounds[quantity(key)]), f"{where}/{key}"
        else:
            assert found[key] == value, f"{where}/{key}"


def assert_gives(result, path):
    tolerance = MAXWELL_TOLERANCE if path.parent.name == "maxwell" else TOLERANCE
    assert_holds(read_results(result.folder), json.loads(path.read_text()), tolerance)


def test_a_small_quantity_has_a_small_bound():
    stored = {"mass": [1, 1], "electric_energy": [2e-9, 1e-9], "u1": [0.1, 0], "u2": [0, 1e-16]}
    assert_holds({**stored, "u2": [1e-9, 0]}, stored)
    with pytest.raises(AssertionError, match="electric_energy"):
        assert_holds({**stored, "electric_energy": [2e-9, 1.001e-9]}, stored)


def stored_warnings(checkpoint):
    attributes = xarray.load_dataset(checkpoint).attrs
    return {name: value for name, value in attributes.items() if name.startswith("warning_")}


# These declared nothing outside `detail`, and lie in the folders of solver/.
MOVED_DETAIL = {f"ttkin/solver/{name}.hpp" for name in
                ["cell_stepper", "check_options", "engine", "findings", "initial_state", "memory", "problem"]}


@pytest.mark.parametrize("store", [STORE, SECOND_STORE], ids=["first", "second"])
def test_every_released_header_exists(store):
    headers = (store / "headers.txt").read_text().split()
    assert "ttkin/solver/simulation.hpp" in headers
    assert {header for header in headers if not (ROOT / "include" / header).is_file()} <= MOVED_DETAIL


@pytest.mark.parametrize("name", RUNS)
def test_a_run_gives_the_released_results(run, name):
    assert_gives(run(RUNS[name]), STORE / "runs" / f"{name}.json")


def go_on(run, name):
    command, _, end = RESTARTS[name]
    folder = shutil.copytree(STORE / "restarts" / name, run.home / name)
    return run.resume(command.split()[0], folder, f"--t-end {end}")


@pytest.mark.parametrize("name", RESTARTS)
def test_a_released_checkpoint_and_its_snapshots_go_on(run, name):
    assert_gives(go_on(run, name), STORE / "restarts" / name / "unbroken.json")


def test_a_released_checkpoint_keeps_its_warnings(run):
    stored = stored_warnings(STORE / "restarts" / "warning" / "checkpoint.nc")
    result = go_on(run, "warning")
    assert stored["warning_small_velocity_box"] in result.summary["warnings"]
    assert stored.items() <= stored_warnings(result.checkpoint).items()


@pytest.mark.parametrize("name", RESTARTS)
def test_a_released_case_file_repeats_its_run(run, name):
    command, _, end = RESTARTS[name]
    folder = shutil.copytree(STORE / "restarts" / name, run.home / name)
    assert_gives(run(f"{command.split()[0]} --config {name}/case.toml --t-end {end}"), folder / "unbroken.json")


def its_scheme(name):
    """The flag for the scheme that a case had, also if that was the default."""
    return "--scheme " + xarray.load_dataset(SECOND_STORE / name / "checkpoint.nc").attrs["scheme"]


@pytest.mark.parametrize("name", SIMULATED)
def test_a_users_case_runs_with_todays_defaults(run, name):
    result = run(f"simulate {CASES / name}.toml --t-end {SIMULATIONS[name][1]}")
    stored = json.loads((SECOND_STORE / name / "unbroken.json").read_text())["history"]
    assert result.table("history")["kinetic_energy"][-1] == pytest.approx(stored["kinetic_energy"][-1], rel=1e-3)


@pytest.mark.parametrize("name", SIMULATED)
def test_a_users_case_gives_the_released_results(run, name):
    result = run(f"simulate {CASES / name}.toml {RESTART_FLAGS} {its_scheme(name)} --t-end {SIMULATIONS[name][1]}")
    assert_gives(result, SECOND_STORE / name / "unbroken.json")


@pytest.mark.parametrize("name", SIMULATIONS)
def test_a_released_case_file_with_tables_repeats_its_run(run, name):
    result = run(f"simulate {SECOND_STORE / name}/case.toml --t-end {SIMULATIONS[name][1]}")
    assert result.summary["status"] == "done"
    if name not in CORRECTED:
        assert_gives(result, SECOND_STORE / name / "unbroken.json")


def go_on_simulating(run, name):
    folder = shutil.copytree(SECOND_STORE / name, run.home / name)
    return run.resume("simulate", folder, f"--t-end {SIMULATIONS[name][1]}")


@pytest.mark.parametrize("name", SIMULATED)
def test_released_files_of_format_2_go_on(run, name):
    assert_gives(go_on_simulating(run, name), SECOND_STORE / name / "unbroken.json")


@pytest.mark.parametrize("name", sorted(CORRECTED))
def test_released_files_of_a_corrected_run_go_on(run, name):
    earlier = xarray.load_dataset(SECOND_STORE / name / "snapshots.nc")
    result = go_on_simulating(run, name)
    snapshots = xarray.load_dataset(result.folder / "snapshots.nc")
    assert snapshots.density_electrons[:2].values == pytest.approx(earlier.density_electrons[:2].values, abs=1e-12)
    for times in (snapshots.time.values, result.table("history")["t"]):
        assert times[0] == 0 and times[-1] == pytest.approx(SIMULATIONS[name][1]) and np.all(np.diff(times) > 0)
    assert result.table("history_electrons")["mass"][-1] == pytest.approx(
        snapshots.density_electrons[-1].sum() * (snapshots.x[1] - snapshots.x[0]), rel=1e-6)


def test_a_released_checkpoint_of_format_2_keeps_its_warnings(run):
    stored = stored_warnings(SECOND_STORE / "channel" / "checkpoint.nc")
    assert stored["warning_small_velocity_box"] in go_on_simulating(run, "channel").summary["warnings"]


@pytest.mark.parametrize("name", SIMULATIONS)
def test_a_new_run_starts_from_a_released_checkpoint(run, name):
    stop, end, _ = SIMULATIONS[name]
    checkpoint = SECOND_STORE / name / "checkpoint.nc"
    (run.home / "edited.toml").write_text(edited_case(name))
    result = run(f"simulate edited.toml --start-from {checkpoint} --snapshot-every 0 {its_scheme(name)} --t-end {end}")
    if name not in CORRECTED_STARTS:
        assert_gives(result, SECOND_STORE / name / "started.json")
    stored = xarray.load_dataset(checkpoint)
    volume = np.prod([np.ptp(stored.attrs[f"{axis}_bounds"]) for axis in "xy" if f"{axis}_bounds" in stored.attrs])
    for species in stored.attrs["species"].split(","):
        first = result.table(f"history_{species}")[0]
        totals = stored.attrs[f"mass_{species}"] * volume * stored[f"conserved_{species}"].values.mean(axis=0)
        assert [first["t"], first["mass"], first["kinetic_energy"]] == pytest.approx([stop, totals[0], totals[4]],
                                                                                     rel=TOLERANCE)
