"""examples/checkpoint.py, against formulas and the drivers' own moments."""

import re

import numpy as np
import pytest

from cases import BOX, command, needs_simulate, replaced, shipped
from checkpoint import Checkpoint
from harness import DATA, GAS, ROOT, TINY

KEEP = "--checkpoint-every 1000"


@needs_simulate
def test_a_known_f_on_unequal_axes(run):
    text = """t-end = 0
[[species]]
name = "a"
grid = { min = [-6, -5, -9], max = [7, 5, 8], points = [21, 16, 30] }
maxwellian = [{ density = 2, velocity = [0.5, 0, -1], temperature = [1, 0.7, 2] }, { velocity = [-1, 0.3, 1] }]
"""
    with Checkpoint(run(command(run, text, KEEP)).checkpoint) as stored:
        f = stored.distribution()

    def gaussian(n, u, t):
        return n * np.einsum("i,j,k", *(np.exp(-(v - u[d]) ** 2 / (2 * t[d])) / np.sqrt(2 * np.pi * t[d])
                                        for d, v in enumerate([f.v1, f.v2, f.v3])))

    exact = gaussian(2, [0.5, 0, -1], [1, 0.7, 2]) + gaussian(1, [-1, 0.3, 1], [1, 1, 1])
    assert f.full() == pytest.approx(exact, abs=1e-12)
    assert f.slice(v2=f.v2[9] + 0.1) == pytest.approx(exact[:, 9], abs=1e-12)
    assert f.slice(v3=f.v3[12], v1=f.v1[8]) == pytest.approx(exact[8, :, 12], abs=1e-12)
    assert f.marginal("v3", "v1") == pytest.approx(exact.sum(1).T * 10 / 16, abs=1e-12)
    assert f.marginal() == pytest.approx(3, rel=1e-5)


def test_cells_by_number_and_by_index_at_adaptive_rank(run):
    result = run(f"{TINY['vortex']} --rank 6 --rank-tol 1e-5 {KEEP}")
    moments = result.table("moments")
    with Checkpoint(result.checkpoint) as stored:
        assert (stored.time, stored.cells, stored.species) == (0.2, (6, 6), [])
        for cell, number in [(7, 7), ((2, 5), 32)]:
            f = stored.distribution(cell)
            assert f.marginal("v2") @ f.v2 * f.spacings[1] / f.marginal() == pytest.approx(moments["u2"][number])


@needs_simulate
def test_species_by_name_and_empty_cells(run):
    result = run(command(run, shipped("relaxation"), f"--t-end 0.1 {KEEP}"))
    with Checkpoint(result.checkpoint) as stored:
        for name in stored.species:
            density = result.table(f"moments_{name}")["density"][0]
            assert stored.distribution(0, name).marginal() == pytest.approx(density, rel=1e-12)
        with pytest.raises(ValueError, match=f"give one of {stored.species[0]}"):
            stored.distribution()
    with Checkpoint(run(command(run, replaced(BOX, "t-end = 0.1", "t-end = 0"), KEEP)).checkpoint) as stored:
        assert not stored.distribution((1, 1)).full().any()


def test_a_released_checkpoint():
    folder = DATA / "release" / "restarts" / "2d"
    with Checkpoint(folder / "checkpoint.nc") as stored:
        assert stored.distribution(3).marginal() == pytest.approx(stored._file["conserved"][3, 0], rel=1e-6)


def test_bad_arguments_and_files(run):
    result = run(f"{GAS} {KEEP} --snapshot-every 1")
    with Checkpoint(result.checkpoint) as stored:
        f = stored.distribution(7)
        for call, cause in [(lambda: stored.distribution(8), "below 8"), (lambda: stored.distribution(-1), "below"),
                            (lambda: stored.distribution((1, 1)), "indices"), (lambda: f.marginal("x"), "v1, v2, v3"),
                            (lambda: stored.distribution(0, "ions"), "leave it out"), (lambda: f.slice(v1=7), "to 6"),
                            (lambda: f.marginal("v1", "v1"), "once")]:
            with pytest.raises(ValueError, match=cause):
                call()
    with pytest.raises(ValueError, match="no ttkin checkpoint"):
        Checkpoint(result.folder / "snapshots.nc")


@needs_simulate
def test_the_manuals_lines_run(run, monkeypatch):
    (snippet,) = re.findall(r"```python\n(.*?)```", (ROOT / "docs" / "restarts.md").read_text(), re.DOTALL)
    result = run(command(run, shipped("ion_acoustic"), "--t-end 0.1 --checkpoint-every 100"), "wave")
    monkeypatch.chdir(run.home)
    names = {}
    exec(snippet, names)
    assert names["density"] == pytest.approx(result.table("moments_ions")["density"][5], rel=1e-12)
