"""The shipped cases give the figures at their tops. TTKIN_FULL_SIZE runs them as they are, and prints those."""

import re

import numpy as np
import pytest
from pytest import approx

from cases import (BOUNDED, BOX, FULL_SIZE, SHIPPED, command, figure, needs_simulate, read_walls, replaced, shipped,
                   sized)
from plotting import exhibits
from plotting.fits import damped_wave
from plotting.run import Run

pytestmark = needs_simulate


def simulate(run, text, flags=""):
    result = run(command(run, text, flags))
    assert result.summary["warnings"] == []
    return result


@pytest.mark.parametrize("name", sorted(path.stem for path in SHIPPED.glob("*.toml")))
def test_a_shipped_case_starts_without_warnings(run, name):
    assert "# Expected:" in shipped(name)
    simulate(run, shipped(name), "--t-end 1e-18 --steady 0")


def test_landau_damping(run):
    frequency, damping = damped_wave(simulate(run, shipped("landau")).table("history"), 8)
    assert figure("Landau frequency", frequency) == approx(1.4157, rel=0.002)
    assert figure("Landau damping", damping) == approx(0.1534, rel=0.01)


def test_two_species_relax(run):
    result = simulate(run, shipped("relaxation"))
    light, heavy, total = (result.table(name) for name in ("history_light", "history_heavy", "history"))
    drift = light["momentum1"] / light["mass"] - heavy["momentum1"] / heavy["mass"]
    assert drift == approx(np.exp(-1.25 * total["t"]), abs=1e-3)
    for name in ("light", "heavy"):
        gas = result.table(f"moments_{name}")
        assert (gas["u1"][0], gas["temperature"][0]) == approx((0.2, 49 / 30), rel=1e-3)
        assert gas["p11"] == approx(gas["density"] * gas["temperature"], rel=1e-3)
    for column in ("mass", "momentum1", "kinetic_energy"):
        assert total[column] == approx(light[column] + heavy[column], rel=1e-15)
        assert figure(f"relaxation, change of {column}", abs(total[column] / total[column][0] - 1).max()) < 1e-12


@pytest.mark.parametrize("ratio, exact", [(25, (0.11048, 0.01083)), (100, (0.05508, 0.00353))])
def test_ion_acoustic_wave(run, ratio, exact):
    text = shipped("ion_acoustic", ratio=ratio)
    result = simulate(run, sized(replaced(text, "cells = 16", "cells = 12"), text))
    frequency, damping = damped_wave(result.table("history"), 12 * np.sqrt(ratio))
    assert figure(f"ion-acoustic frequency, mass ratio {ratio}", frequency) == approx(exact[0], rel=0.01)
    assert figure(f"ion-acoustic damping, mass ratio {ratio}", damping) == approx(exact[1], rel=0.05)


@pytest.mark.parametrize("ranks", ["", "--rank 8 --rank-tol 1e-6"])
def test_si_units_give_the_scaled_result(run, ranks):
    e, me, epsilon0, n = 1.602176634e-19, 9.1093837015e-31, 8.8541878128e-12, 1e19
    temperature, frequency = 10 * e, np.sqrt(n * e**2 / (epsilon0 * me))
    speed = np.sqrt(temperature / me)
    length, end = speed / frequency, sized(10, 200)
    scaled = simulate(run, shipped("ion_acoustic"), f"--t-end {end} {ranks}")
    si = simulate(run, shipped("ion_acoustic_si"), f"--t-end {end / frequency} {ranks}")
    units = {"history": {"t": 1 / frequency, "mass": me * n * length, "kinetic_energy": n * temperature * length,
                         "electric_energy": n * temperature * length},
             "fields": {"x": length, "E1": temperature / (e * length), "potential": temperature / e},
             "moments_ions": {"density": n, "u1": speed, "temperature": temperature, "p11": n * temperature},
             "moments_electrons": {"density": n, "temperature": temperature, "p11": n * temperature}}
    errors = [abs(si.table(name)[key] / unit - scaled.table(name)[key]).max() / abs(scaled.table(name)[key]).max()
              for name, columns in units.items() for key, unit in columns.items()]
    assert figure(f"SI against scaled units {ranks}", max(errors)) < 1e-8


def test_a_sheath_becomes_steady(run):
    ratio = sized(100, 1836)
    text = sized(replaced(shipped("sheath", ratio=ratio), "cells = 24", "cells = 12"), shipped("sheath"))
    result = simulate(run, text, sized("--t-end 350", ""))
    walls, flux = read_walls(result), {}
    steady = 0.65 / np.sqrt(ratio)  # what the source adds between the middle and a wall
    for name, mass in (("electrons", 1), ("ions", ratio)):
        left = walls[(walls["species"] == name) & (walls["side"] == "x_upper")]
        late = left[left["t"] >= 0.9 * left["t"][-1]]
        flux[name] = (late["mass"][-1] - late["mass"][0]) / (late["t"][-1] - late["t"][0]) / mass
        assert figure(f"sheath, flux of {name} over the source", flux[name] / steady) == approx(1, abs=0.02)
        assert figure(f"sheath, mass balance of {name}", imbalance(result, name, 2 * steady * mass)) < 1e-12
    assert figure("sheath, electron over ion flux", flux["electrons"] / flux["ions"]) == approx(1, abs=0.02)

    electrons, potential = result.table("moments_electrons"), result.table("fields")["potential"]
    n, temperature = (electrons[key][len(electrons) // 2] for key in ("density", "temperature"))
    estimate = temperature * np.log(n * np.sqrt(temperature / (2 * np.pi)) / flux["ions"])
    figure("sheath, electron density in the middle", n)
    figure("sheath, electron temperature in the middle", temperature)
    assert figure("sheath, potential drop", potential.max()) == approx(figure("its estimate", estimate), rel=0.1)


def imbalance(result, name, source):
    """Of the mass, relative to the most that there was. `source` is the mass added in a unit of time."""
    history, walls = result.table(f"history_{name}"), read_walls(result)
    left = walls[walls["species"] == name]["mass"].reshape(len(history), -1).sum(axis=1)
    mass = history["mass"]
    assert abs(left).max() > 1e-3 * mass.max()
    return abs(mass - mass[0] - source * history["t"] + left).max() / mass.max()


@pytest.mark.parametrize("scheme", ["ars2", "ars3", "split2", "imex --conservative"])
def test_mass_changes_by_sources_less_walls(run, scheme):
    line = run(command(run, BOUNDED, f"--scheme {scheme}"))
    box = run(command(run, BOX, f"--scheme {scheme}"))
    errors = [imbalance(line, "e-", 0.05 * 8), imbalance(line, "H+", 0), imbalance(box, "gas", 2 * 3 * 2)]
    assert figure(f"mass balance with {scheme}", max(errors)) < 1e-12


def test_flow_between_plates_has_knudsens_minimum(run):
    rates = {}
    for delta, exact in {0.1: 2.0327, 1: 1.5387, 5: 1.9908, 10: 2.7687}.items():
        text = shipped("plates", delta=delta)
        result = simulate(run, sized(replaced(text, "cells = 16", "cells = 8"), text))
        rates[delta] = result.table("moments_gas")["u2"].mean() * np.sqrt(2) / 0.001
        assert figure(f"flow rate at delta = {delta}", rates[delta]) == approx(exact, rel=0.02)
    assert min(rates, key=rates.get) == 1


@pytest.mark.skipif(not FULL_SIZE, reason="only at full size")
def test_the_cavity_has_one_vortex(run):
    """There is no exact result: these are the figures that the case states."""
    gas = simulate(run, shipped("cavity")).table("moments_gas")
    u1 = gas["u1"].reshape(10, 10)[:, 4:6].mean(axis=1)
    assert figure("cavity, u1 under the lid", u1[-1]) == approx(0.080, abs=0.001)
    assert figure("cavity, fastest return flow", u1.min()) == approx(-0.021, abs=0.001)


def measured(name, result):
    exhibit, = (exhibit for exhibit in exhibits.CASE_FILES if exhibit.name == name)
    return [check.measure(Run(result.folder)) for check in exhibit.checks]


@pytest.mark.skipif(not FULL_SIZE, reason="it takes ten minutes")
@pytest.mark.parametrize("operator", ["dougherty", "coulomb"])
def test_a_flux_tube_becomes_steady(run, operator):
    case = replaced(shipped("flux_tube"), "cells = 16", "cells = 32", "rank = 3\n", "", "[40, 32, 32]", "40",
                    "[32, 24, 24]", "32")
    if operator == "coulomb":
        case = re.sub(r"(?m)^(frequency|rate) = .*\n", "", case).replace('"dougherty"', '"coulomb"')
    result = simulate(run, case, "--threads 0")
    assert figure("flux tube: the walls' share of the mass", measured("flux_tube", result)[0]) == approx(1, rel=0.02)
    assert figure("and of the energy", measured("flux_tube", result)[1]) == approx(1, rel=0.02)
    assert abs(result.summary["energy_imbalance"]) + abs(figure("returned", result.summary["energy_returned"])) < 0.01
    figure("seconds", result.summary["seconds_stepping"])


def test_the_books_of_a_flux_tube_balance_from_its_files(run):
    result = simulate(run, shipped("flux_tube"), "--t-end 5e-6")
    history, walls = result.table("history"), read_walls(result)
    for total, column in (("mass", "mass"), ("kinetic_energy", "energy")):
        added = sum(source[column] for source in result.summary["added_by_sources"].values())
        assert history[total][-1] - history[total][0] + walls[column][-4:].sum() == approx(added, rel=1e-3)
    assert -3.5 < walls["potential"][-1] / 50 < -2
