"""The gallery has every shipped case, and notices a wrong figure."""

import dataclasses
import subprocess
import sys

import numpy as np
import pytest
from pytest import approx

import gallery
from cases import SHIPPED, needs_simulate
from checkpoint import Checkpoint
from harness import DRIVERS, ROOT, TIMEOUT
from plotting import exhibits
from plotting.run import Run


def test_the_page_has_every_case_and_driver():
    page = (ROOT / "docs" / "gallery.md").read_text()
    commands = [exhibit.command for exhibit in exhibits.CASE_FILES + exhibits.DRIVERS]
    assert [command for command in commands if f"examples/run {command}\n" not in page] == []
    assert {exhibit.name for exhibit in exhibits.CASE_FILES} == {path.stem for path in SHIPPED.glob("*.toml")}
    drivers = {path.stem for path in (ROOT / "examples").glob("*.cpp") if "driver::run" in path.read_text()}
    assert {command.split()[0] for command in commands} == drivers


@needs_simulate
def test_a_part_is_drawn_and_checked(tmp_path):
    done = subprocess.run([sys.executable, gallery.__file__, "--only", "hall", "--drivers", DRIVERS, "--output",
                           tmp_path, "--docs", tmp_path], check=True, capture_output=True, text=True, timeout=TIMEOUT)
    assert "| Hall's drift | −0.0100" in done.stdout or "| Hall's drift | −0.0099" in done.stdout
    assert (tmp_path / "images" / "gallery" / "hall.png").is_file()

    hall = next(exhibit for exhibit in exhibits.CASE_FILES if exhibit.name == "hall")
    misses = []
    wrong = dataclasses.replace(hall, checks=[dataclasses.replace(hall.checks[0], expected=-0.0101)])
    gallery.describe(wrong, Run(tmp_path / "hall"), misses)
    assert len(misses) == 1


@pytest.mark.parametrize("processes", [1, 4])
def test_the_phase_table_is_a_slice_of_f(run, processes):
    result = run("landau --dims 2 --nx 6 --nv 12 --rank 4,1 --amplitude 0.1 --t-end 1 --checkpoint-every 1000",
                 processes=processes)
    with Checkpoint(result.folder / "checkpoint.nc") as stored:
        row = [stored.distribution((i, 0)).marginal("v1", "v2")[:, 6] for i in range(6)]
    assert result.table("phase")["f"] == approx(np.ravel(row), abs=1e-14)
