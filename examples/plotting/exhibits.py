"""What the gallery shows: each shipped case, and the figures that it must give."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from .fits import damped_wave, growth_rate
from .ripples import share_left
from .run import Array, Run, UnusableRun

Measure = Callable[[Run], float]


@dataclass(frozen=True)
class Check:
    quantity: str
    expected: float
    source: str
    tolerance: float  # relative, or absolute if zero is expected
    measure: Measure


@dataclass(frozen=True)
class Exhibit:
    name: str
    title: str
    text: str
    picture: str
    checks: list[Check]
    driver_command: str = ""  # without one, the name is that of a case file

    @property
    def command(self) -> str:
        return self.driver_command or f"simulate examples/cases/{self.name}.toml"


def _summary(key: str) -> Measure:
    return lambda run: float(run.summary[key])


def _mean(table: str, column: str, factor: float = 1) -> Measure:
    return lambda run: factor * float(run.table(table)[column].mean())


def _wave(start: float, frequency: float, damping: float, unit: str = "") -> list[Check]:
    return [Check(f"frequency{unit}", frequency, "linear theory", 0.002, lambda r: damped_wave(r.history, start)[0]),
            Check(f"damping rate{unit}", damping, "linear theory", 0.01, lambda r: damped_wave(r.history, start)[1])]


def _weibel_rate(start: float, end: float) -> Check:
    return Check("growth rate", 0.0610, "linear theory", 0.02,
                 lambda run: growth_rate(run.history["t"], run.history["magnetic_energy"], start, end) / 2)


def _energy_change(run: Run) -> float:
    total = run.history["kinetic_energy"] + run.history["electric_energy"] + run.history["magnetic_energy"]
    return float(np.ptp(total) / total[0])


def _wall_flux(species: str, mass: float) -> Measure:
    def measure(run: Run) -> float:
        wall = run.walls["x_upper", species]
        late = wall["t"] >= 0.9 * run.time
        return float(np.polyfit(wall["t"][late], wall["mass"][late], 1)[0] / mass)

    return measure


def _peak_of_cloud(species: str, column: str) -> Measure:
    """A pressure is divided by the density."""
    def measure(run: Run) -> float:
        gas = run.table(f"moments_{species}")
        middle = int(np.argmax(gas["density"]))
        return float(gas[column][middle] / (1 if column == "density" else gas["density"][middle]))

    return measure


def _bohm_flux(run: Run) -> float:
    density = run.table("moments_ions")["density"]
    return float(_wall_flux("ions", 1836)(run) * 1836**0.5 / density[len(density) // 2])


def _share_taken_by_walls(column: str) -> Measure:
    """Of what the sources give, in the last twentieth of the run."""
    def measure(run: Run) -> float:
        late = [(wall["t"][wall["t"] >= 0.95 * run.time], wall[column][wall["t"] >= 0.95 * run.time])
                for wall in run.walls.values()]
        given = sum(added[column] for added in run.summary["added_by_sources"].values()) / run.time
        return float(sum(np.polyfit(*rows, 1)[0] for rows in late) / given)

    return measure


def _last_rate(side: str, column: str, factor: float = 1) -> Measure:
    """At which the gas takes something out through a side."""
    def measure(run: Run) -> float:
        wall = run.walls[side, "gas"]
        return factor * float(np.polyfit(wall["t"][-3:], wall[column][-3:], 1)[0])

    return measure


def _pressure_ratio(run: Run) -> float:
    """Of the two sides along x, each from the line through the two cells before it."""
    gas = run.table("moments_gas")
    pressure = (gas["density"] * gas["temperature"]).reshape(-1, len(set(gas["x"]))).mean(axis=0)
    return float((3 * pressure[0] - pressure[1]) / (3 * pressure[-1] - pressure[-2]))


def slab_reflection(ratios: Array, thickness: float) -> float:
    """Of the pulse of laser.toml, on cold layers with these shares of the critical density. Together they are so many
    wavelengths thick. Fresnel's formula adds one face after another, from the far side."""
    frequency = np.linspace(0.501, 1.501, 400)
    amplitude, behind = np.zeros(400, complex), np.ones(400, complex)
    for ratio in [*ratios[::-1], 0]:
        index = np.sqrt(1 - ratio / frequency**2 + 0j)
        face = (index - behind) / (index + behind)
        across = np.exp(4j * np.pi * index * frequency * thickness / len(ratios))
        amplitude, behind = across * (face + amplitude) / (1 + face * amplitude), index
    return float(np.average(abs(amplitude)**2, weights=np.exp(-8 * (np.pi * (frequency - 1))**2)))


def foil_reflection(ratio: float, thickness: float) -> float:
    """The same on its Gaussian foil."""
    return slab_reflection(ratio * np.exp(-((np.arange(400) - 199.5) / 50)**2), 4 * thickness)


def _share_of_light(side: str) -> Measure:
    return lambda run: float(run.table("light")[f"left_{side}"][-1] / run.table("light")["entered_x_lower"][-1])


def _return_flow(run: Run) -> float:
    gas = run.table("moments_gas")
    return float(gas["u1"][gas["y"] < 0.6].mean())


def _angular_momentum(run: Run) -> float:
    gas = run.table("moments_gas")
    return float(np.mean(gas["density"] * ((gas["x"] - 0.5) * gas["u2"] - (gas["y"] - 0.5) * gas["u1"])))


def _whistler_frequency(run: Run) -> float:
    """From how far the wave's phase is past one whole period."""
    field = run.table("fields")
    return float(2 * np.pi + np.angle(np.mean((field["B2"] + 1j * field["B3"]) * np.exp(1j * field["x"])))) / run.time


def _beam_friction(run: Run) -> float:
    beam = run.table("history_beam")
    return -float(np.polyfit(beam["t"][:3], (beam["momentum1"] / beam["mass"])[:3], 2)[1])


def _isotropisation_rate(run: Run) -> float:
    """T is 1, so the anisotropy is proportional to 1 less the variance of v₁."""
    snapshots = run.snapshots_of("gas")
    if snapshots is None:
        raise UnusableRun(f"{run.folder} has no snapshots that can be read")
    f = snapshots.marginal[:4, 0]
    return -float(np.polyfit(snapshots.times[:4], np.log(1 - f @ snapshots.v1**2 / f.sum(axis=1)), 3)[2])


CASE_FILES = [
    Exhibit("discharge", "An argon discharge", "Ions fall to two walls, through sheaths that no cell resolves.",
            "profiles",
            [Check("ions to a wall, in 1/(m² s)", 5e19, "the source", 0.02, _wall_flux("ions", 40 * 1.66054e-27)),
             Check("the sheath's drop, in V", 14.04, "Bohm's criterion", 0.01,
                   lambda run: -float(run.walls["x_upper", "ions"]["potential"][-1]))]),
    Exhibit("two_stream", "The two-stream instability", "Two beams of electrons roll up into a vortex.",
            "phase_electrons", [Check("peak of the electric energy", 3.731, "the paper's scheme and grid", 0.01,
                                      lambda run: float(run.history["electric_energy"].max()))]),
    Exhibit("landau", "Landau damping", "A small wave in electrons dies away without any collisions.", "history",
            _wave(8, 1.4157, 0.1534)),
    Exhibit("ion_acoustic", "An ion-acoustic wave",
            "The electrons' pressure drives the wave, and ions of 25 electron masses carry its inertia.", "history",
            _wave(60, 0.11048, 0.01083)),
    Exhibit("ion_acoustic_si", "The same wave in SI units", "The plasma has 10¹⁹ electrons in a cubic metre, at 10 eV.",
            "profiles", _wave(3.36e-10, 1.971e10, 1.932e9, " in 1/s")),
    Exhibit("sheath", "A sheath", "A source keeps up a hydrogen plasma between grounded walls that absorb it.",
            "profiles",
            [Check(f"flux of {name} to a wall", 0.01517, "the source", 0.02, _wall_flux(name, mass))
             for name, mass in (("electrons", 1), ("ions", 1836))]
            + [Check("potential in the middle", 2.76, "an estimate from flux balance", 0.1,
                     lambda run: float(run.table("fields")["potential"].max()))]),
    Exhibit("expansion", "A cloud that expands into vacuum",
            "The plasma is a million Debye lengths wide, and the quasineutral field holds its charges together.",
            "profiles",
            [Check("peak density", 3**-0.5, "the exact solution", 0.01, _peak_of_cloud("ions", "density"))]
            + [Check(f"temperature of the {name} along x", 1 / 3, "the exact solution", 0.01,
                     _peak_of_cloud(name, "p11")) for name in ("electrons", "ions")]),
    Exhibit("tonks_langmuir", "Tonks and Langmuir's plasma",
            "Boltzmann electrons drive cold ions to two walls, whose sheaths no cell resolves.", "profiles",
            [Check("flux over the middle's n c_s", 0.487, "the exact solution for cold ions", 0.03, _bohm_flux)]),
    Exhibit("heat_ripple", "A ripple of heat",
            "Electrons with Coulomb collisions conduct less heat than Spitzer's local law says.", "profiles",
            [Check("share of the amplitude left", 0.3352, "the linearised Landau equation", 0.02, share_left)]),
    Exhibit("flux_tube", "A tokamak's flux tube",
            "Deuterium flows along ten metres to two walls, for 17 million plasma periods.", "profiles",
            [Check(f"share of the sources' {name} that the walls take", 1, "a steady state", 0.02,
                   _share_taken_by_walls(name)) for name in ("mass", "energy")]),
    Exhibit("relaxation", "Two species that relax", "A hot, light gas drifts through a cold, heavy one.", "species",
            [Check("final velocity", 0.2, "conservation", 1e-3, _mean("moments_light", "u1")),
             Check("final temperature", 1.6333, "conservation", 1e-3, _mean("moments_heavy", "temperature"))]),
    Exhibit("plates", "Flow between plates", "A weak force drives a rarefied gas with BGK collisions along two walls.",
            "profiles", [Check("flow rate", 1.5387, "the linearised equation", 0.02,
                               _mean("moments_gas", "u2", 2**0.5 / 0.001))]),
    Exhibit("cavity", "A driven cavity", "A sliding lid stirs a gas with Shakhov's collisions, in two dimensions.",
            "maps_gas",  # The expected figures are those of tests/support/cavity_reference.py 60 16.
            [Check("drag on the lid", 0.07748, "a steady solve on a fine, full grid", 0.025,
                   _last_rate("y_upper", "momentum1", -1)),
             Check("mean u₁ below y = 0.6", -0.01142, "the same solve", 0.01, _return_flow),
             Check("angular momentum about the middle", -0.008906, "the same solve", 0.015, _angular_momentum),
             Check("total mass", 1, "the walls return all gas", 1e-5,
                   lambda run: float(run.history["mass"][-1] / run.history["mass"][0]))]),
    Exhibit("leading_edge", "A plate in a supersonic flow",
            "A rarefied gas meets a flat plate at Mach 2. The plate is the part of a side that accommodates.",
            "maps_gas",  # The expected figure is that of tests/support/plate_reference.py 72 14.
            [Check("drag", 0.7818, "a steady solve on a fine, full grid", 0.025, _last_rate("y_lower", "momentum1"))]),
    Exhibit("channel", "A microchannel", "Argon slips along a channel between two openings, at Kn = 0.05.", "maps_gas",
            [Check("flow rate in kg/(m s)", 4.597e-5, "runs in 1D, summed along the channel", 0.05,
                   _last_rate("x_upper", "mass")),
             Check("ratio of the pressures at the ends", 1.5, "the openings", 0.01, _pressure_ratio)]),
    Exhibit("laser", "A laser on a foil", "A pulse enters through an open side, and meets a thin, overdense plasma.",
            "light",
            [Check(f"share that {way}", round(share, 4), "Fresnel's formulas", 0.02, _share_of_light(side))
             for way, side, share in (("comes back", "x_lower", foil_reflection(2, 0.25)),
                                      ("passes", "x_upper", 1 - foil_reflection(2, 0.25)))]),
    Exhibit("hall", "Conduction across a magnetic field",
            "Electrons collide with a heavy gas, in crossed electric and magnetic fields.", "species",
            [Check(f"{name}'s drift", -0.01, "the moment equations", 1e-3, _mean("moments_electrons", column))
             for name, column in (("Pedersen", "u1"), ("Hall", "u2"))]),
    Exhibit("whistler", "A whistler", "A circularly polarised wave runs along a magnetic field for one period.",
            "profiles", [Check("frequency", 0.4383, "linear theory", 0.005, _whistler_frequency)]),
    Exhibit("weibel", "Weibel's instability",
            "Electrons that are hotter across x than along it raise a magnetic field, until it traps them.", "history",
            [_weibel_rate(35, 70), Check("relative change of the energy", 0, "conservation", 1e-11, _energy_change)]),
    Exhibit("weibel_2d", "Weibel's instability in two dimensions", "Here the wave runs along the box's diagonal.",
            "fields", [_weibel_rate(25, 60)]),
    Exhibit("isotropisation", "Isotropisation by Coulomb collisions",
            "A gas that starts colder along v₁ than across it becomes a Maxwellian.", "phase_gas",
            [Check("final temperature", 1, "conservation", 1e-6, _mean("moments_gas", "temperature")),
             Check("first rate of decay", 0.581, "the integral for a Gaussian", 0.02, _isotropisation_rate)],
            "simulate examples/cases/isotropisation.toml --snapshot-every 0.1"),
    Exhibit("beam", "A beam that slows down", "Coulomb collisions stop a thin beam in a plasma.", "species",
            [Check("first deceleration", 0.160, "the friction on a fast particle", 0.02, _beam_friction)]),
    Exhibit("spitzer", "Spitzer's conductivity",
            "A weak field drives electrons through ions, with steps of fifty collision times.", "species",
            [Check("conductivity over ne²τ/m", 1.975, "Spitzer", 0.02,
                   _mean("moments_electrons", "u1", -1 / (1e-5 * 3 * np.sqrt(np.pi / 8))))]),
]

DRIVERS = [
    Exhibit("homogeneous", "The paper's homogeneous equation", "One cell's distribution relaxes, on 512³ points.",
            "marginal", [Check("relative error", 0, "the exact solution", 0.01, _summary("relative_error"))],
            "homogeneous"),
    Exhibit("inhomogeneous", "The paper's periodic gas", "A smooth gas moves and collides along x.", "profiles",
            [Check("largest density", 0.955956, "the full-tensor scheme", 1e-4,
                   lambda run: float(run.table("moments")["density"].max()))], "inhomogeneous"),
    Exhibit("landau_paper", "The paper's Landau damping",
            "Its first-order scheme feeds the wave a little. Without collisions, rank 1 is exact.",
            "electric_energy", [Check("rate", -0.1534, "linear theory", 0.03, _summary("damping_rate"))],
            "landau --rank 1"),
    Exhibit("landau_2d", "Landau damping in two dimensions",
            "The wave runs along the box's diagonal, and its particles wind it into ever finer stripes.", "phase",
            [Check("rate", -0.1534, "linear theory", 0.02, _summary("damping_rate"))],
            "landau --dims 2 --nx 12 --scheme rk4 --transport hybrid --cfl 1.28 --t-end 12"),
    Exhibit("two_stream_paper", "The paper's two streams", "Without collisions, rank 1 is exact.", "electric_energy",
            [Check("peak of the electric energy", 3.731, "an independent program", 1e-3,
                   _summary("peak_electric_energy"))], "two_stream --rank 1"),
    Exhibit("heat", "The heat equation", "Two Gaussians spread by diffusion.", "marginal",
            [Check("relative error", 0, "the exact solution", 0.01, _summary("relative_error"))], "heat"),
    Exhibit("shock_tube", "Sod's shock tube", "Collisions are so frequent that the gas obeys Euler's equations.",
            "profiles", [Check("mean density error", 0, "the exact solution", 4e-3, _summary("l1_density_error"))],
            "shock_tube --scheme rk4 --transport hybrid"),
    Exhibit("couette", "Couette flow", "Two sliding walls shear a gas.", "shear",
            [Check("viscosity", 0.025, "nT/(2η)", 0.02, _summary("viscosity"))], "couette"),
    Exhibit("moment_decay", "Relaxation of stress and heat flux", "A gas far from equilibrium relaxes, at η = 1.",
            "decay", [Check(f"decay rate of the {name.replace('_', ' ')}", rate, "the moment equations", 0.01,
                            _summary(f"{name}_decay_rate")) for name, rate in (("stress", 2), ("heat_flux", 3))],
            "relaxation"),
    Exhibit("vortex", "The Taylor–Green vortex", "Viscosity slows a periodic flow in two dimensions.", "maps",
            [Check("share of the flow's energy left", 0.923, "Navier–Stokes", 0.01, _summary("flow_energy_left"))],
            "vortex --nx 16 --scheme rk4 --transport hybrid"),
]
