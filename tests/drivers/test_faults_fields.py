"""Gauss's law with every solver, and fields that go on from a checkpoint."""

import numpy as np
import pytest

from cases import command, needs_simulate, replaced, sized
from harness import DATA

pytestmark = needs_simulate

SOLVERS = ["poisson", "ampere", "maxwell"]


def fault(name, *changes):
    return replaced((DATA / "faults" / f"{name}.toml").read_text(), *changes)


def field(result, name="E1"):
    return result.table("fields")[name]


def total_energy(result):
    history = result.table("history")
    return history["kinetic_energy"] + history["electric_energy"] + history["magnetic_energy"]


def distance(a, b):
    return np.abs(a - b).max() / np.abs(b).max()


@pytest.mark.parametrize("strength, flags", [
    ("0.01", ""), ("1e-6", "--rank 2"), ("0.01", "--scheme split2 --transport upwind3")])
def test_a_source_of_charge_keeps_gauss_law(run, strength, flags):
    case = fault("ampere_source", "0.01*", f"{strength}*")
    results = [run(command(run, replaced(case, '"ampere"', f'"{solver}"\nc = 10'), flags)) for solver in SOLVERS]
    for stepped in results[1:]:
        assert distance(field(stepped), field(results[0])) < 0.02
        assert stepped.summary["gauss_error"] < 1e-12
    assert [result.summary["warnings"] for result in results] == [[], [], []]


def test_a_sheath_is_the_same_by_maxwell_and_poisson(run):
    flags = f"--t-end {sized(30, 500)}"
    maxwell = run(command(run, fault("maxwell_sheath"), flags))
    poisson = run(command(run, fault("maxwell_sheath", '"maxwell"', '"poisson"'), flags))
    assert field(poisson)[0] < -0.1
    assert distance(field(maxwell), field(poisson)) < 0.02
    assert maxwell.summary["gauss_error"] < 1e-12


def test_gauss_law_holds_between_walls_on_another_axis(run):
    def sheath(solver):
        return run(command(run, fault(
            "maxwell_sheath", "x = { max = 32, cells = 32,", "x = { max = 3, cells = 3 }\ny = { max = 8, cells = 16,",
            "[64,12,12]", "[12,32,12]", '"maxwell"', f'"{solver}"'), "--t-end 2"))
    assert distance(field(sheath("maxwell"), "E2"), field(sheath("poisson"), "E2")) < 0.02


@pytest.mark.parametrize("solver", ["ampere", "maxwell"])
def test_a_slab_expands_into_vacuum_and_keeps_its_energy(run, solver):
    result = run(command(run, fault("maxwell_slab", '"maxwell"', f'"{solver}"'), sized("--t-end 6 --rank 1", "")))
    assert total_energy(result) == pytest.approx(33, rel=1e-5)
    assert result.summary["gauss_error"] < 0.01
    assert result.summary["warnings"] == []
    # Gauss's law, from the tables alone.
    charge = result.table("moments_i")["density"] - result.table("moments_e")["density"]
    assert distance(field(result), np.cumsum(charge) - charge / 2) < 0.15


def go_on(run, name, *changes, first=()):
    run(command(run, fault(f"{name}_first", *first)), f"out/{name}_first")
    return run(command(run, fault(name, *changes)))


@pytest.mark.parametrize("changes, velocity", [
    ((), -0.5), (('"ampere"', '"maxwell"\nc = 10'), -0.5), (("charge = -1", "charge = 1"), 0.5)])
def test_a_stored_field_carries_over(run, changes, velocity):
    result = go_on(run, "field_dropped", *changes)
    assert result.table("moments_e")["u1"] == pytest.approx(velocity, rel=5e-3)
    assert result.summary["warnings"] == []


@pytest.mark.parametrize("solver", ["poisson", "none"])
def test_a_stored_e_that_cannot_carry_over_is_named(run, solver):
    warning, = go_on(run, "field_dropped", '"ampere"', f'"{solver}"').summary["warnings"]
    assert "stored E, with the energy 0.12" in warning


def test_a_stored_b_that_cannot_carry_over_is_named(run):
    result = go_on(run, "refined_div_b", '"maxwell"\nB =', '"poisson"\nexternal-B =')
    assert any("stored B" in warning for warning in result.summary["warnings"])


@pytest.mark.parametrize("sides", ["", ', lower = "specular", upper = "specular"'])
def test_b_has_no_divergence_on_new_cells(run, sides):
    result = go_on(run, "refined_div_b", "cells = 24", f"cells = 24{sides}", first=("cells = 16", f"cells = 16{sides}"))
    assert result.summary["div_b_error"] < 1e-12
    fields = result.table("fields")
    assert distance(fields["B1"], np.sin(2 * fields["x"]) * np.cos(2 * fields["y"])) < 0.15


def test_a_b_through_the_walls_is_no_divergence(run):
    walls = ("x = { max", 'x = { lower = "specular", upper = "specular", max', '["sin', '["1 + sin')
    result = go_on(run, "refined_div_b", *walls, first=walls)
    assert field(result, "B1").mean() == pytest.approx(1, rel=1e-10)
    assert result.summary["div_b_error"] < 1e-12
    assert run(command(run, fault("refined_div_b_first", *walls))).summary["warnings"] == []
