"""Very long stages with Coulomb collisions are solved, or end with their cause."""

import numpy as np
import pytest
from pytest import approx

from cases import command, needs_simulate, replaced
from harness import DATA

pytestmark = needs_simulate

CONDUCTION = (DATA / "faults" / "stiff_conductivity.toml").read_text()
COOLING = (DATA / "faults" / "coulomb_retaken.toml").read_text()


@pytest.mark.parametrize("strength, tolerance", [(1e2, ""), (1e4, ""), (1e5, "rank-tol = 1e-11"), (1e7, "")])
def test_the_conductivity_does_not_depend_on_the_strength(run, strength, tolerance):
    result = run(command(run, replaced(CONDUCTION, "= 1e5", f"= {strength}", "rank-tol = 1e-11", tolerance)))
    current = result.table("moments_i")["u1"][0] - result.table("moments_e")["u1"][0]
    collision_time = 3 * np.sqrt(np.pi / 8) / strength
    assert current / (1e-3 * collision_time) == approx(1.968, rel=0.003)
    assert result.summary["warnings"] == []


def test_a_stage_with_no_positive_solution_is_told(run):
    assert "taken again" in run(command(run, COOLING)).err
    result = run(command(run, COOLING, "--transport upwind5"), status=1)  # with it no step is taken again
    assert "overshoots the relaxation" in result.err and "shorter" in result.err
    shorter = run(command(run, COOLING, "--dt 5"))
    assert shorter.table("moments_a")["temperature"][0] == approx(1.043, abs=0.005)


@pytest.mark.parametrize("scheme", ["ars2", "ars3"])
def test_a_temperature_that_is_posed_below_zero_is_mended(run, scheme):
    result = run(command(run, COOLING, f"--dt 1e7 --t-end 1e7 --scheme {scheme}"))
    assert result.summary["steps_retaken"] == 0
    for name in "ab":
        assert result.table(f"moments_{name}")["temperature"][0] == approx(1.04 / 1.01, rel=1e-4)
