"""Conservation, and the order in time."""

import numpy as np
import pytest

from harness import MOMENTS

SMALL = "inhomogeneous --nx 16 --nv 32 --dt 0.004 --history-every 1"


def drift(values):
    return abs(values / values[0] - 1).max()


@pytest.mark.parametrize("scheme, eta", [
    *((scheme, eta) for scheme in ("split", "split2") for eta in (0, 1, 1e4, 1e12)),
    *(("imex --conservative", eta) for eta in (0, 1, 1e6, 1e9))])
def test_a_gas_keeps_mass_momentum_and_energy(run, scheme, eta):
    history = run(f"{SMALL} --scheme {scheme} --eta {eta}").table("history")
    for name in ("mass", "momentum1", "kinetic_energy"):
        assert drift(history[name]) < 1e-12
    assert max(abs(history["momentum2"]).max(), abs(history["momentum3"]).max()) < 1e-12


@pytest.mark.parametrize("eta", [0, 0.03])
def test_a_plasma_keeps_mass_and_total_energy(run, eta):
    result = run(f"two_stream --scheme split2 --nx 24 --nv 48 --rank 2 --cfl 0.45 --eta {eta}")
    history = result.table("history")
    assert history["electric_energy"].max() > 10 * history["electric_energy"].min()
    assert drift(history["mass"]) < 1e-11
    assert drift(history["kinetic_energy"] + history["electric_energy"]) < 1e-11


@pytest.mark.parametrize("dims", [2, 3])
def test_conservation_in_more_dimensions(run, dims):
    history = run(f"landau --dims {dims} --nx 5 --nv 16 --rank 3 --scheme split2 --field none --eta 1 "
                  "--amplitude 0.2 --t-end 1").table("history")
    assert max(drift(history["mass"]), drift(history["kinetic_energy"])) < 1e-12
    assert max(abs(history[f"momentum{d}"]).max() for d in (1, 2, 3)) < 1e-12 * history["mass"][0]


@pytest.mark.parametrize("eta", [1, 1e9])
def test_split2_is_of_second_order(run, eta):
    tables = [run(f"{SMALL} --scheme split2 --eta {eta} --dt {0.1 / n}").table("moments")
              for n in (20, 40, 80)]
    coarse, fine = (max(abs(a[name] - b[name]).max() for name in MOMENTS) for a, b in zip(tables, tables[1:]))
    assert np.log2(coarse / fine) >= 1.8
