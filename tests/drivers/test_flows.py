"""Shocks, walls, relaxation and the vortex against exact results."""

import numpy as np
import pytest

import riemann

RIEMANN_PROBLEMS = {
    "sod": ("1,0,0,0,1", "0.125,0,0,0,0.8"),
    "pressure ratio 100": ("1,0,0,0,1", "0.02,0,0,0,0.5"),
    "collision at Mach 3": ("1,3.873,0,0,1", "1,-3.873,0,0,1"),
    "two fans": ("1,-1,0,0,1", "0.5,0.7,0,0,1.2"),
    "shear": ("1,0,0.5,-0.3,1", "0.5,0,-0.5,0.3,1"),
}


def test_sod(run):
    result = run("shock_tube --nx 200 --eta 1e8")
    density = result.table("moments")["density"]
    error = abs(density - result.table("exact")["density"]).mean()
    assert result.summary["l1_density_error"] == pytest.approx(error)
    assert 0.125 - 1e-3 <= density.min() and density.max() <= 1 + 1e-3
    assert error <= 6e-3


@pytest.mark.parametrize("problem", RIEMANN_PROBLEMS)
def test_riemann_problems(run, problem):
    left, right = RIEMANN_PROBLEMS[problem]
    result = run(f"shock_tube --nx 40 --left {left} --right {right}")
    states = [(n, u, n * t) for n, u, _, _, t in (map(float, side.split(",")) for side in (left, right))]
    exact = result.table("exact")
    n, u, p = np.array([riemann.solve(*states, (x - 0.5) / 0.1) for x in exact["x"]]).T
    for name, expected in (("density", n), ("u1", u), ("temperature", p / n)):
        assert exact[name] == pytest.approx(expected, abs=1e-9)
    assert abs(result.table("moments")["density"] - n).mean() < 0.06 * n.mean()


TUBE = "shock_tube --nx 16 --nv 24 --rank 3"
SOD_MEETS_THE_END = 0.5 / 1.84447  # by the speed of its shock


@pytest.mark.parametrize("flags", [
    "--boundary specular --t-end 0.26", "--boundary diffuse --t-end 0.26", "--boundary inflow --t-end 0.26",
    "--t-end 0.4",
    "--boundary specular --left 1,0,0.5,0,1",
    "--boundary inflow --left 1,0.5,0,0,1",
    "--boundary specular --left 1,0.5,0,0,1 --t-end 0",
    "--boundary diffuse --left 1,0,0,0,1 --right 0.8,0,0,0,1.25 --t-end 0.6",  # a contact at rest, and no wave
    "--boundary inflow --left 1,5,0,0,1 --right 0.8,5,0,0,1 --nv 48 --t-end 0.2"])  # all waves are swept out
def test_ends_that_leave_the_exact_solution_true(run, flags):
    result = run(f"{TUBE} {flags}")
    assert result.summary["relative_error"] < 0.1 and "exact_until" not in result.summary
    assert result.tables["exact.csv"] == run(f"{TUBE} {flags} --boundary outflow").tables["exact.csv"]
    assert "note:" not in result.err


@pytest.mark.parametrize("flags, until, cause", [
    ("--boundary specular --t-end 0.28", SOD_MEETS_THE_END, "a wave met the right specular wall at t = 0.271"),
    ("--boundary diffuse --t-end 0.5", SOD_MEETS_THE_END, "a wave met the right diffuse wall"),
    ("--boundary inflow --t-end 0.28", SOD_MEETS_THE_END, "a wave met the right inflow end"),
    ("--boundary inflow --left 1,-1,0,0,1 --right 1,0,0,0,1 --t-end 0.25", 0.5 / (1 + np.sqrt(5 / 3)),
     "a wave met the left inflow end"),
    ("--boundary specular --left 1,0.5,0,0,1", 0, "the gas moves away from the left specular wall"),
    ("--boundary diffuse --right 1,0.5,0,0,1", 0, "the gas moves against the right diffuse wall"),
    ("--boundary diffuse --left 1,0,0,0.5,1", 0, "the left diffuse wall brakes the gas")])
def test_no_error_is_reported_against_a_solution_that_does_not_hold(run, flags, until, cause):
    result = run(f"{TUBE} {flags} --quiet")
    assert not {"relative_error", "l1_density_error"} & result.summary.keys()
    assert "exact.csv" not in result.tables and cause in result.err
    assert result.summary["exact_until"] == pytest.approx(until, rel=1e-5)


def test_a_restart_past_the_wall_leaves_no_exact_solution(run):
    first = run(f"{TUBE} --boundary specular --checkpoint-every 999")
    assert "exact.csv" in first.tables
    assert "exact.csv" not in run.resume("shock_tube", first.folder, "--t-end 0.3").tables


def test_couette_without_collisions_has_the_free_molecular_stress(run):
    result = run("couette --eta 0 --nx 8 --rank 2 --t-end 10")
    assert -result.table("moments")["p12"] == pytest.approx(0.2 / np.sqrt(2 * np.pi), rel=0.02)


def test_couette_with_collisions_has_the_fluid_viscosity(run):
    summary = run("couette --eta 20 --nx 20 --nv 40 --rank 3 --t-end 2").summary
    assert summary["viscosity"] == pytest.approx(1 / (2 * 20), rel=0.03)


@pytest.mark.parametrize("case", ["couette", "shock_tube --boundary specular",
                                  "shock_tube --boundary diffuse"])
def test_no_mass_crosses_a_wall(run, case):
    mass = run(f"{case} --nx 10 --nv 32 --rank 3 --eta 10 --t-end 0.5").table("history")["mass"]
    assert mass == pytest.approx(mass[0], rel=1e-13, abs=0)


def test_stress_and_heat_flux_relax_at_their_rates(run):
    result = run("relaxation --eta 4")
    decay = result.table("decay")
    for name, rate in (("stress", 8), ("heat_flux", 12)):
        assert np.log(decay[name][0] / decay[name][-1]) / decay["t"][-1] == pytest.approx(rate, rel=0.01)
        assert result.summary[f"{name}_decay_rate"] == pytest.approx(rate, rel=0.01)


@pytest.mark.parametrize("shape", ["top-hat", "gaussian"])
def test_each_shape_relaxes_to_its_maxwellian(run, shape):
    marginal = run(f"relaxation --shape {shape} --nv 48 --dt 0.05 --t-end 8").table("marginal")
    assert marginal["f"] == pytest.approx(marginal["maxwellian"], abs=1e-6)


def test_the_vortex_decays_by_its_viscosity(run):
    result = run("vortex --nx 24 --nv 16 --rank 4 --t-end 0.5 --transport upwind3 --eta 10")
    gas = result.table("moments")
    assert result.summary["flow_energy_left"] == pytest.approx(np.exp(-0.1), abs=0.01)
    assert gas["u1"] == pytest.approx(0.3 * np.exp(-0.05) * np.sin(gas["x"]) * np.cos(gas["y"]), abs=0.01)
