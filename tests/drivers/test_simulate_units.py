"""Cases in SI: their constants, Coulomb logarithms, scales and labels."""

import numpy as np
import pytest

from cases import BOUNDED, command, needs_simulate, replaced, warnings_with
from harness import contents
from plotting.plasma import pictures
from plotting.run import Run

pytestmark = needs_simulate
E, MP, EPS0 = 1.602176634e-19, 1.67262192595e-27, 8.8541878188e-12

# Electrons of 10 eV cool on fixed protons of 5 eV, in one cell.
COOLING = """units = "SI"
t-end = 1e-8
dt = 2e-9
[[species]]
name = "ions"
model = "fixed"
mass = "mp"
charge = "e"
maxwellian = { density = 1e19, temperature = "5*eV" }
[[species]]
name = "electrons"
mass = "me"
charge = "-e"
grid = { max = "6*sqrt(10*eV/me)", points = 16 }
maxwellian = { density = 1e19, temperature = "10*eV" }
[[collisions]]
between = ["electrons", "ions"]
operator = "coulomb"
"""

TUBE = """units = "SI"
t-end = 2e-6
history-every = 2
[constants]
T0 = "10*eV"
[space]
x = { max = 1, cells = 8, lower = "specular", upper = "sheath" }
[field]
solver = "quasineutral"
[[species]]
name = "electrons"
model = "boltzmann"
mass = "me"
charge = "-e"
maxwellian = { density = 1e19, temperature = "T0" }
[[species]]
name = "ions"
mass = "mp"
charge = "e"
grid = { max = "6*sqrt(T0/mp)", points = [24, 16, 16] }
maxwellian = { density = 1e19, temperature = "T0" }
source = { density = 1e23, temperature = "T0" }
[[collisions]]
between = ["ions", "ions"]
operator = "bgk"
frequency = 1e5
"""

ARGON = """units = "SI"
t-end = 1e-4
[space]
x = { max = 1, cells = 4, lower = "specular", upper = { kind = "diffuse", temperature = "300*kB" } }
y = { max = 1, cells = 2 }
[[species]]
name = "argon"
mass = "40*amu"
grid = { max = 1500, points = 16 }
maxwellian = { density = 1e20, temperature = "300*kB" }
"""


def heat_given(run, line):
    return run(command(run, COOLING + line)).summary["taken_up"]["ions"]["energy"]


def test_the_logarithm_gives_the_strength(run):
    given = heat_given(run, f"strength = {E**4 * 12 / (8 * np.pi * EPS0**2)}")
    assert given > 0
    assert heat_given(run, "log-lambda = 12") == pytest.approx(given, rel=1e-6)
    assert heat_given(run, 'log-lambda = "12*T2/(5*eV)*n2/1e19"') == pytest.approx(given, rel=1e-6)
    assert heat_given(run, 'log-lambda = 48\n[field]\nepsilon0 = "2*eps0"') == pytest.approx(given, rel=1e-6)


def test_the_logarithm_follows_the_formulary(run):
    formulary = 23 - np.log(np.sqrt(1e13) * 10**-1.5)
    cold = replaced(COOLING, "10*eV", "4*eV", "5*eV", "2*eV")
    found, given = (run(command(run, cold + line)).summary["taken_up"]["ions"]["energy"]
                    for line in ("", f"log-lambda = {formulary + 1.5 * np.log(0.4)}"))
    assert found == pytest.approx(given, rel=1e-3)


def test_a_run_states_its_scales(run):
    text = replaced(TUBE, "[field]", "[field]\nexternal-B = [0.01, 0, 0]")
    result = run(command(run, text))
    scales = result.summary["scales"]
    assert scales["dx"] == 0.125 and scales["step"] == pytest.approx(result.table("history")["t"][1] / 2, rel=0.3)
    assert scales["species"]["ions"] == pytest.approx({
        "debye_length": np.sqrt(EPS0 * 10 / (E * 1e19)), "plasma_period": 2 * np.pi * np.sqrt(EPS0 * MP / 1e19) / E,
        "mean_free_path": np.sqrt(10 * E / MP) / 1e5, "gyration_radius": np.sqrt(10 * MP / E) / 0.01}, rel=0.05)
    assert "mean_free_path" not in scales["species"]["electrons"]
    assert f"scales: cell size in x 0.125 m, step {scales['step']:.3g} s\n" in result.err
    assert f"  ions: Debye length {scales['species']['ions']['debye_length']:.3g} m, plasma period" in result.err
    quiet = run(command(run, text, "--quiet"))
    assert "scales" not in quiet.err and quiet.summary["scales"] == scales


def test_scales_without_units_or_a_step(run):
    result = run(command(run, BOUNDED, "--t-end 0"))
    assert "scales: cell size in x 0.5\n" in result.err
    assert result.summary["scales"]["species"]["H+"] == pytest.approx({"debye_length": 1, "plasma_period": 4 * np.pi},
                                                                      rel=1e-3)


def test_the_units_last_through_case_toml_and_restarts(run):
    whole = run(command(run, TUBE, "--checkpoint-every 99"))
    again = run(f"simulate {whole.folder}/case.toml")
    assert again.tables == whole.tables
    assert contents(again.folder)["case.toml"] == contents(whole.folder)["case.toml"]
    part = run(command(run, TUBE, "--checkpoint-every 99 --t-end 1.1e-6"))
    resumed = run.resume("simulate", part.folder, "--t-end 2e-6")
    assert resumed.tables == whole.tables and resumed.summary["scales"] == whole.summary["scales"]
    assert Run(run(f"simulate --start-from {whole.checkpoint} --t-end 3e-6").folder).units.is_si


@pytest.mark.parametrize("text, old, new, line, cause", [
    (TUBE, '"SI"', '"cgs"', 1, 'give "SI"'),
    (TUBE, "[constants]", '[constants]\nunits = "SI"', 5, "above the first table"),
    (TUBE, "[field]", '[field]\nunits = "SI"', 9, "above the first table"),
    (TUBE, "density = 1e19, ", "", 15, "lacks density; in SI it has no default"),
    (TUBE, '1e23, temperature = "T0"', "1e23", 22, "lacks temperature; in SI it has no default"),
    (ARGON, '"specular"', '"diffuse"', 4, "lower lacks temperature"),
    (ARGON, '"diffuse"', '"inflow"', 4, "upper lacks density"),
    (TUBE, "frequency = 1e5", "log-lambda = 10", 26, "takes a frequency"),
    (COOLING, '"coulomb"', '"coulomb"\nstrength = 1\nlog-lambda = 10', 20, "keep one"),
    (COOLING, '"coulomb"', '"coulomb"\nlog-lambda = "10 - 3*T2/eV"', 19, "T2 = 8.01"),
    (COOLING, 'charge = "e"', "charge = 0", 18, "ions has none"),
    (BOUNDED, '"dougherty"\nfrequency = "0.5 * n / T^1.5"', '"coulomb"', 26, "give it or log-lambda"),
], ids=lambda value: "case" if "t-end" in str(value) else None)
def test_a_refusal_has_its_line(run, text, old, new, line, cause):
    run.refused(command(run, replaced(text, old, new)), f"line {line}:", cause)


def test_slips_in_si_draw_a_warning(run):
    assert warnings_with(run(command(run, replaced(COOLING, '"5*eV"', "5"), "--t-end 0")), "line 9", "joules")
    assert warnings_with(run(command(run, replaced(TUBE, 'mass = "me"', ""), "--t-end 0")), "line 12", "1 kg")


def panels(result):
    return {name: {axes.get_ylabel() if axes.lines else axes.get_title(): axes for axes in figure.axes}
            for name, figure in pictures(Run(result.folder))}


def test_a_plasma_is_drawn_in_electronvolts(run):
    drawn = panels(run(command(run, TUBE, "--snapshot-every 1")))
    assert list(drawn) == ["profiles", "phase_ions", "history", "species", "walls"]
    temperature = drawn["profiles"]["temperature $T$ (eV)"]
    assert temperature.get_xlabel() == "$x$ (m)" and temperature.lines[0].get_ydata() == pytest.approx(10)
    assert "potential (V)" in drawn["profiles"]
    assert list(drawn["walls"]) == ["particles (m$^{-2}$)", "energy (J/m$^2$)", "potential (V)"]
    assert drawn["species"]["overall temperature $T$ (eV)"].lines[1].get_ydata()[0] == pytest.approx(10, rel=1e-3)
    assert "energy taken up (J/m$^3$)" in panels(run(command(run, COOLING + "log-lambda = 10")))["species"]


def test_a_neutral_gas_is_drawn_in_kelvins(run):
    drawn = panels(run(command(run, ARGON)))
    temperatures = np.asarray(drawn["maps_argon"]["temperature $T$ (K)"].collections[0].get_array())
    assert temperatures == pytest.approx(300, rel=0.01)
    assert "energy (J/m)" in drawn["walls"]
