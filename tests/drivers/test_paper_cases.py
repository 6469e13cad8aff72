"""The paper's cases against exact solutions and reference tables."""

import subprocess

import numpy as np
import pytest

from harness import DATA, DRIVERS, TIMEOUT, read_csv

FAST_LANDAU = "landau --scheme split2 --transport upwind3 --t-end 20"


def distance(moments, eta):
    reference = read_csv(DATA / f"inhomogeneous_eta{eta}.csv")
    return np.max([abs(moments[name] - reference[name]) for name in reference.dtype.names])


@pytest.mark.parametrize("steps, error", [(16, 6.92e-3), (64, 1.73e-3), (256, 4.30e-4)])
def test_homogeneous_error(run, steps, error):
    assert run(f"homogeneous --dt {1 / steps}").summary["relative_error"] == pytest.approx(error, rel=0.1)


@pytest.mark.parametrize("scheme, order", [("imex", 1), ("split", 1), ("split2", 2)])
def test_heat_converges_to_its_exact_solution(run, scheme, order):
    steps = (1 / 32, 1 / 64) if order == 1 else (1 / 4, 1 / 8)
    coarse, fine = (run(f"heat --nv 1024 --scheme {scheme} --dt {dt}").summary["relative_error"]
                    for dt in steps)
    assert np.log2(coarse / fine) == pytest.approx(order, abs=0.2)
    assert fine < 0.03


def test_heat_with_larger_coefficients_spreads_faster_and_keeps_its_mass(run):
    plain, varied = (run(f"heat --nv 64 --t-end 0.1 --variation {b}") for b in (0, 1))
    assert "relative_error" not in varied.summary
    assert varied.table("moments")["temperature"] > plain.table("moments")["temperature"] + 0.05
    assert varied.table("history")["mass"] == pytest.approx(1, abs=1e-3)


@pytest.mark.parametrize("eta", ["1", "1e6"])
def test_inhomogeneous_matches_the_full_tensor_scheme(run, eta):
    result = run(f"inhomogeneous --eta {eta}")
    assert distance(result.table("moments"), eta) < 3e-5
    assert result.err == ""


def test_own_solver_matches_the_full_tensor_scheme():
    printed = subprocess.check_output([DRIVERS / "own_solver"], text=True, timeout=TIMEOUT)
    assert distance(read_csv(printed.splitlines()), "1") < 3e-5


@pytest.mark.parametrize("eta", ["1e8", "1e10", "1e12"])
def test_split_reaches_the_fluid_limit(run, eta):
    assert distance(run(f"inhomogeneous --scheme split --eta {eta}").table("moments"), "1e6") < 5e-5


def test_landau_rate_and_frequency(run):
    summary = run(f"{FAST_LANDAU} --nx 32 --nv 64 --rank 1 --cfl 0.5").summary
    assert summary["damping_rate"] == pytest.approx(-0.1533, rel=0.005)
    assert summary["frequency"] == pytest.approx(1.4157, rel=0.005)


@pytest.mark.parametrize("eta", [1, 2])
def test_collisional_landau_follows_the_linear_theory(run, eta):
    history = run(f"{FAST_LANDAU} --nx 24 --nv 56 --vmax 6 --rank 3 --cfl 0.7 --eta {eta}").table("history")
    theory = read_csv(DATA / "landau_linear_theory.csv")
    expected = np.sqrt(np.interp(history["t"], theory["t"], theory[f"eta_{eta}"]))
    assert abs(np.sqrt(history["electric_energy"]) - expected).max() < 0.02 * expected[0]


def test_two_stream_peak(run):
    summary = run("two_stream --rank 1 --t-end 29 --snapshot-every 0").summary
    reference = read_csv(DATA / "two_stream_eta0.csv")
    time, energy = reference[reference["electric_energy"].argmax()]
    assert summary["peak_electric_energy"] == pytest.approx(energy, rel=0.01)
    assert summary["peak_time"] == pytest.approx(time, abs=0.2)
