"""Time to a given error, on problems that users run. Each is a case file of simulate, on one thread."""

import subprocess
import tempfile
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path
from statistics import median

import numpy as np

from measure import Results
from plotting.run import Array, Run


def shock_tube(cells: int) -> str:
    return f"""t-end = 0.1
        space.x = {{ max = 1, cells = {cells}, lower = "outflow", upper = "outflow" }}
        collisions = [{{ between = ["gas", "gas"], operator = "dougherty", frequency = 100 }}]
        [[species]]
        name = "gas"
        maxwellian = [{{ density = "x < 0.5 ? 1 : 0.125", temperature = "x < 0.5 ? 1 : 0.894427191" }}]"""


def electrons(end: float, axes: str, length: str, cells: int, field: str, maxwellians: str) -> str:
    space = "\n".join(f'space.{axis} = {{ max = "{length}", cells = {cells} }}' for axis in axes)
    return f"""t-end = {end}\nhistory-every = 1\n{space}\nfield = {{ {field} }}
        [[species]]
        name = "electrons"
        charge = -1
        maxwellian = [{maxwellians}]"""


def filaments(cells: int) -> str:
    beams = ", ".join(f"{{ density = 0.5, temperature = 0.01, velocity = [0, {u}, 0] }}" for u in (0.3, -0.3))
    return electrons(80, "x", "5*pi", cells, 'solver = "maxwell", B = [0, 0, "1e-3*sin(0.4*x)"]', beams)


def waves(axes: str, amplitude: float, end: float) -> Callable[[int], str]:
    gas = f'{{ density = "1 + {amplitude}*({" + ".join(f"cos({axis}/2)" for axis in axes)})" }}'
    return lambda cells: electrons(end, axes, "4*pi", cells, 'solver = "poisson"', gas)


def coarse_density(run: Run) -> Array:
    return np.asarray(np.repeat(run.table("moments_gas")["density"], 32).reshape(32, -1).mean(axis=1))


def density_error(run: Run, converged: Run) -> float:
    return float(abs(coarse_density(run) - coarse_density(converged)).mean())


def magnetic_error(run: Run, converged: Run) -> float:
    wanted = np.interp(run.history["t"], converged.history["t"], converged.history["magnetic_energy"])
    return float(abs(run.history["magnetic_energy"] - wanted).max() / wanted.max())


def rate_error(rate: float, start: float, end: float) -> Callable[[Run, Run], float]:
    """Of the field's amplitude, by a fit to the peaks of its energy. Each is that of a parabola through three rows."""
    def error(run: Run, _: Run) -> float:
        t, energy = run.history["t"], run.history["electric_energy"]
        peaks = [np.polyfit(t[i - 1:i + 2], energy[i - 1:i + 2], 2) for i in range(1, len(t) - 1)
                 if energy[i - 1] < energy[i] > energy[i + 1] and start < t[i] < end]
        times, heights = np.array([(-b / (2 * a), c - b * b / (4 * a)) for a, b, c in peaks]).T
        return float(abs(np.polyfit(times, np.log(heights), 1)[0] / 2 / rate - 1))

    return error


@dataclass(frozen=True)
class Setting:
    cells: int
    points: list[int]
    box: list[float]
    flags: str = ""


@dataclass(frozen=True)
class Problem:
    name: str
    case: Callable[[int], str]
    error: Callable[[Run, Run], float]
    settings: list[Setting]
    converged: Setting | None = None


PROBLEMS = [
    Problem("shock tube", shock_tube, density_error,
            [Setting(96, [24, 16, 16], [5, 5, 5]), Setting(96, [24, 16, 16], [5, 5, 5], "--rank 2"),
             Setting(96, [20, 12, 12], [4.5, 4.5, 4.5], "--rank 2 --cfl 1.6")],
            Setting(512, [64, 48, 48], [6.5, 6.5, 6.5], "--scheme ars2 --transport upwind5 --rank 4")),
    Problem("filaments", filaments, magnetic_error,
            [Setting(28, [24, 24, 8], [0.8, 0.8, 0.5]), Setting(48, [32, 32, 8], [0.8, 0.8, 0.5]),
             Setting(28, [24, 24, 8], [0.8, 0.8, 0.5], "--rank 10,1"),
             Setting(28, [24, 24, 8], [0.8, 0.8, 0.5], "--rank 8,1 --cfl 1.6")],
            Setting(96, [80, 80, 8], [0.9, 0.9, 0.5], "--rank 24,1")),
    Problem("Landau, 2D", waves("xy", 0.01, 15), rate_error(-0.1534, 3.5, 15),
            [Setting(4, [24, 24, 8], [4.5, 4.5, 4.5]), Setting(4, [24, 24, 8], [4.5, 4.5, 4.5], "--rank 2,1")]),
    Problem("Landau, 3D", waves("xyz", 0.01, 15), rate_error(-0.1534, 3.5, 15),
            [Setting(4, [24, 24, 24], [4.5, 4.5, 4.5]), Setting(4, [24, 24, 24], [4.5, 4.5, 4.5], "--rank 2")]),
    Problem("strong Landau", waves("x", 0.5, 45), rate_error(0.0816, 20, 40),
            [Setting(64, [256, 16, 16], [8, 6, 6]), Setting(64, [256, 16, 16], [8, 6, 6], "--rank 1"),
             Setting(64, [256, 16, 16], [8, 6, 6], "--scheme ars2")]),
]


def label(problem: Problem, setting: Setting) -> str:
    grid = f"{setting.points} | {setting.box}".replace("[", "").replace("]", "")
    return f"{problem.name} | {setting.cells} | {grid} | {f'`{setting.flags}`' if setting.flags else 'defaults'}"


def time_problems(build: Path, repeats: int) -> Results:
    """Each time is the median of the seconds that its runs spend stepping."""
    results: Results = {}
    with tempfile.TemporaryDirectory() as home:
        def simulate(problem: Problem, setting: Setting, folder: str, threads: int = 1) -> Path:
            case = Path(home) / "case.toml"
            case.write_text(f"{problem.case(setting.cells)}\n"
                            f"grid = {{ max = {setting.box}, points = {setting.points} }}\n")
            subprocess.run([build / "examples" / "simulate", case, *setting.flags.split(), "--threads", str(threads),
                            "--overwrite", "--output", folder], check=True, capture_output=True, cwd=home)
            return Path(home) / folder

        for problem in PROBLEMS:
            converged = Run(simulate(problem, problem.converged, "converged", 0)) if problem.converged else None
            seconds: dict[str, list[float]] = {}
            for setting in problem.settings * repeats:
                run = Run(simulate(problem, setting, "run"))
                times = seconds.setdefault(label(problem, setting), [])
                times.append(run.summary["seconds_stepping"])
                results[f"problem/{label(problem, setting)}"] = {"seconds": median(times),
                                                                 "error": problem.error(run, converged or run)}
    return results
