"""What the released drivers computed and wrote still holds. See tests/data/README.md."""

import json
import shutil
import sys

import pytest
import xarray

from harness import ROOT

sys.path.append(str(ROOT / "tests" / "release"))

from release_cases import RESTARTS, RUNS, STORE, read_results  # noqa: E402

TOLERANCE = 1e-6  # other compilers and instruction sets differ by up to 5e-8


def assert_holds(found, stored, where=""):
    """Keys, columns and files may have been added."""
    if isinstance(stored, dict):
        for key in stored:
            assert key in found, where
            assert_holds(found[key], stored[key], f"{where}/{key}")
    else:
        assert found == pytest.approx(stored, rel=TOLERANCE, abs=TOLERANCE), where


def assert_gives(result, path):
    assert_holds(read_results(result.folder), json.loads(path.read_text()))


def stored_warnings(checkpoint):
    attributes = xarray.load_dataset(checkpoint).attrs
    return {name: value for name, value in attributes.items() if name.startswith("warning_")}


def test_every_released_header_exists():
    headers = (STORE / "headers.txt").read_text().split()
    assert "ttkin/ttkin.hpp" in headers
    assert [header for header in headers if not (ROOT / "include" / header).is_file()] == []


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
