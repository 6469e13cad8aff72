"""Fixed and Boltzmann species, the quasineutral field, and sides that float, as `simulate` reads and writes them."""

import shutil
import subprocess
import sys

import numpy as np
import pytest

from cases import BOUNDED, command, needs_simulate, read_walls, replaced, warnings_with
from checkpoint import Checkpoint
from harness import DATA, ROOT, contents

pytestmark = needs_simulate
KEEP = "--checkpoint-every 1000 --snapshot-every 0.2"

# The species that takes no steps comes first, since the engine holds it last.
BATH = """t-end = 0.5
history-every = 2
[space]
x = { max = 4, cells = 8 }
[[species]]
name = "bath"
model = "fixed"
mass = 2
maxwellian = { density = "2 + sin(pi*x/2)", velocity = [0, 0.2, 0], temperature = "1.5 + 0.1*t" }
[[species]]
name = "gas"
grid = { max = 7, points = 16 }
maxwellian = { density = 1 }
source = { density = 0.1 }
[[collisions]]
between = ["gas", "bath"]
operator = "dougherty"
frequency = "0.2*n2/T2"
"""

SHEATH = """t-end = 0.5
history-every = 2
[space.x]
max = 4
cells = 8
lower = "specular"
upper = "sheath"
[field]
solver = "quasineutral"
epsilon0 = 1e-8
[[species]]
name = "electrons"
model = "boltzmann"
mass = 0.01
charge = -1
maxwellian = { temperature = 2 }
[[species]]
name = "ions"
charge = 1
grid = { max = 7, points = [24, 16, 16] }
maxwellian = {}
"""

KINETIC_SHEATH = replaced(SHEATH, 'model = "boltzmann"\nmass = 0.01', "mass = 0.25\ngrid = { max = 17, points = 24 }")
FLOATING = replaced(KINETIC_SHEATH, "quasineutral", "poisson", "1e-8", "1",
                    '"specular"', '{ kind = "specular", potential = "no-field" }',
                    '"sheath"', '{ kind = "absorbing", potential = "floating" }')
PLANE = replaced(SHEATH, "[field]", "[space.y]\nmax = 4\ncells = 4\n[field]", "maxwellian = {}",
                 'maxwellian = { density = "1 + 0.1*cos(pi*y/2)" }')
CASES = {"bath": BATH, "sheath": SHEATH, "kinetic": KINETIC_SHEATH, "floating": FLOATING, "plane": PLANE}


def test_a_fixed_species_writes_its_maxwellian(run):
    bath = run(command(run, BATH)).table("moments_bath")
    density = 2 + np.sin(np.pi * bath["x"] / 2)
    expected = {"density": density, "u2": 0.2, "temperature": 1.55, **{f"p{i}{i}": 1.55 * density for i in (1, 2, 3)}}
    for name in bath.dtype.names[1:]:
        assert bath[name] == pytest.approx(expected.get(name, 0)), name


def test_the_books_balance_from_the_files(run):
    result = run(command(run, BATH))
    history, bath = result.table("history"), result.table("history_bath")
    taken, added = result.summary["taken_up"]["bath"], result.summary["added_by_sources"]["gas"]
    assert taken["energy"] < -0.1 and taken["momentum2"] < -0.01 and added["mass"] == pytest.approx(0.2)
    for column, key in (("mass", "mass"), ("momentum2", "momentum2"), ("kinetic_energy", "energy")):
        assert history[column][-1] - history[column][0] == pytest.approx(added[key] - taken[key], rel=1e-8)
    gained = history["kinetic_energy"] - history["kinetic_energy"][0]
    assert gained + bath["taken_energy"] == pytest.approx(added["energy"] * history["t"] / 0.5, abs=1e-8)


def test_a_frequency_may_use_the_partner(run):
    def energy(text):
        return run(command(run, text)).table("history")["kinetic_energy"][-1]

    assert energy(BATH) == pytest.approx(energy(replaced(BATH, "n2/T2", "(2 + sin(pi*x/2))/(1.5 + 0.1*t)")), rel=1e-9)
    assert energy(BATH + "[constants]\nn2 = 3\nT2 = 6") == pytest.approx(energy(replaced(BATH, "n2/T2", "0.5")))
    assert energy(replaced(BOUNDED, '["e-", "H+"]', '["H+", "H+"]', "n / T^", "n2 / T2^")) == energy(
        replaced(BOUNDED, '["e-", "H+"]', '["H+", "H+"]'))
    assert energy(replaced(BATH, '"2 + sin(pi*x/2)"', '"x < 2"', "1.5 + 0.1*t", "x < 2")) > 0


def test_boltzmann_electrons_follow_the_potential(run):
    result = run(command(run, SHEATH))
    density = result.table("moments_electrons")["density"]
    assert density == pytest.approx(np.exp(result.table("fields")["potential"] / 2), rel=1e-9)
    assert density == pytest.approx(result.table("moments_ions")["density"], rel=1e-4) and density[-1] < 0.9
    walls = read_walls(result)
    assert set(walls["species"]) == {"ions"}
    assert -2 * np.log(100) < walls["potential"][-1] < -1


def test_sound_can_bound_the_step(run):
    text = replaced(SHEATH, "temperature = 2", "temperature = 400", 'lower = "specular"\nupper = "sheath"\n', "")
    summary = run(command(run, text)).summary
    assert summary["step_limit"] == "sound" and sum(summary["steps_limited_by"].values()) == summary["steps"]


def test_a_side_reports_its_potential(run):
    walls = read_walls(run(command(run, BOUNDED)))
    assert walls["potential"] == pytest.approx(np.where(walls["side"] == "x_lower", 0.2 * np.sin(walls["t"]), 0))
    result = run(command(run, FLOATING))
    mirror, wall = read_walls(result)["potential"][[-3, -1]]
    assert mirror == pytest.approx(result.table("fields")["potential"][0]) and wall < mirror - 0.1


@pytest.mark.parametrize("name", CASES)
def test_restarts_threads_and_processes_give_the_same_bits(run, name):
    whole = run(command(run, CASES[name], KEEP))
    part = run(command(run, CASES[name], f"{KEEP} --t-end 0.27 --threads 2"))
    resumed = run.resume("simulate", part.folder, "--t-end 0.5", processes=2)
    assert resumed.tables == whole.tables
    for key in ("scales", "taken_up", "added_by_sources", "steps_limited_by"):
        assert resumed.summary.get(key) == whole.summary.get(key)
    assert resumed.err.count("scales: ") == 1


def test_a_restart_refuses_another_model_or_side(run):
    restart = f"--restart {run(command(run, FLOATING, KEEP)).checkpoint}"
    run.refused(command(run, replaced(FLOATING, '"floating"', "0"), restart), "space.x.upper.potential")
    restart = f"--restart {run(command(run, SHEATH, KEEP)).checkpoint}"
    run.refused(command(run, replaced(SHEATH, "boltzmann", "fixed"), restart), "species[1].model")


def test_the_rows_of_a_released_checkpoint_gain_the_potential(run):
    folder = shutil.copytree(DATA / "release2" / "channel", run.home / "channel")
    stored = (folder / "checkpoint.nc").read_bytes()
    with Checkpoint(folder / "checkpoint.nc") as checkpoint:
        end = 1.5 * checkpoint.time
    result = run.resume("simulate", folder, f"--t-end {end}")
    rows = result.tables["walls.csv"].splitlines()[1:]
    earlier = [row.removesuffix(",nan") for row in rows if row.endswith(",nan")]
    assert earlier and "\n".join(["momentum3,energy", *earlier]).encode() in stored
    assert np.isfinite(read_walls(result)["potential"][len(earlier):]).all() and len(rows) > len(earlier)


def test_a_stored_species_may_become_fixed(run):
    kinetic = replaced(BATH, 'model = "fixed"', "grid = { max = 6, points = 16 }")
    first = run(command(run, kinetic, KEEP))
    later = run(command(run, replaced(kinetic, "mass = 2", 'mass = 2\nmodel = "fixed"'),
                        f"--start-from {first.checkpoint} --t-end 1"))
    energy = later.table("history_gas")["kinetic_energy"]
    assert energy[0] == pytest.approx(first.table("history_gas")["kinetic_energy"][-1])
    assert later.table("moments_bath")["temperature"] == pytest.approx(1.6)
    assert warnings_with(later, "line 7", "a fixed species does not use")


def test_overwrite_removes_the_files_of_every_model(run):
    folder = run(command(run, BATH), "same").folder
    run(command(run, SHEATH, "--overwrite"), "same")
    assert contents(folder).keys() == contents(run(command(run, SHEATH)).folder).keys()


def test_a_fixed_species_is_searched_for_pulses_and_thin_features(run):
    pulsed = run(command(run, replaced(BATH, "2 + sin(pi*x/2)", "t > 0.2 && t < 0.201 ? 1 : 0")))
    assert pulsed.summary["steps_limited_by"]["step_ends"] == 2 and pulsed.summary["taken_up"]["bath"]["energy"] < 0
    thin = run(command(run, replaced(BATH, "2 + sin(pi*x/2)", "0.1 + exp(-((x - 1)/0.05)^2)")))
    assert warnings_with(thin, "line 9", "more finely than the cells")


@pytest.mark.parametrize("name, old, new, line, cause", [
    ("bath", '"fixed"', '"frozen"', 7, '"kinetic", "fixed" or "boltzmann"'),
    ("bath", "mass = 2", "source = {}", 8, "takes no steps"),
    ("bath", "mass = 2", "acceleration = [1, 0, 0]", 8, "takes no steps"),
    ("bath", '"1.5 + 0.1*t"', "[1, 2, 2]", 9, "one temperature"),
    ("bath", "1.5 + 0.1*t", "1 - 3*t", 9, "wherever there is gas"),
    ("bath", "2 + sin", "sin", 9, "nowhere negative"),
    ("bath", "2 + sin(pi*x/2)", "n2", 9, "cannot depend on n2"),
    ("bath", "0.2*n2/T2", "n2 - 2", 18, "n2 = 1.6"),
    ("bath", '["gas", "bath"]', '["bath", "bath"]', 16, "change no kinetic species"),
    ("sheath", "{ temperature = 2 }", "[{}, {}]", 16, "one Maxwellian"),
    ("sheath", "maxwellian = { temperature = 2 }", "", 11, "one Maxwellian"),
    ("sheath", "temperature = 2", "velocity = [1, 0, 0]", 16, "at rest"),
    ("sheath", "charge = -1", "", 13, "give it a charge"),
    ("sheath", "quasineutral", "none", 13, "follows a potential"),
    ("sheath", "quasineutral", "poisson", 7, "use the quasineutral field"),
    ("sheath", '"specular"', '"absorbing"', 9, "make it a sheath or specular"),
    ("sheath", '"sheath"', '{ kind = "sheath", potential = "floating" }', 7, "use the poisson field"),
    ("sheath", '"sheath"', '{ kind = "sheath", temperature = 1 }', 7, "only a diffuse wall"),
    ("sheath", "maxwellian = {}", 'maxwellian = {}\nlower = "sheath"\nupper = "sheath"', 22, "the grid alone"),
    ("sheath", "maxwellian = {}", 'model = "fixed"\nmaxwellian = {}', 13, "no species is kinetic"),
    ("floating", "poisson", "none", 6, "use the poisson field"),
    ("floating", '"floating"', '"float"', 7, "'float' is unknown"),
])
def test_a_refusal_has_its_line(run, name, old, new, line, cause):
    run.refused(command(run, replaced(CASES[name], old, new)), f"line {line}:", cause)


@pytest.mark.parametrize("name, pictures", [
    ("bath", "profiles.png phase_gas.png history.png species.png phase_gas.gif"),
    ("plane", "maps_electrons.png maps_ions.png fields.png phase_ions.png history.png species.png walls.png "
              "phase_ions.gif")])
def test_pictures(run, name, pictures):
    result = run(command(run, CASES[name], "--snapshot-every 1"))
    plot = subprocess.run([sys.executable, ROOT / "examples" / "plot.py", result.folder, "--animate"],
                          capture_output=True, text=True)
    assert (plot.returncode, plot.stderr) == (0, "")
    assert plot.stdout.split() == [str(result.folder / name) for name in pictures.split()]
