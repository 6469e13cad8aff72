"""Cases with exact answers, in each of which one approximation is made poor on purpose."""

from dataclasses import dataclass
from typing import Callable

import numpy as np

import riemann
from cases import replaced
from harness import DATA, read_csv
from test_simulate_distribution import kappa


def gas_of(density, velocity, pressure, heat_flux=0.0):
    """Moments in each cell, of a gas of mass 1."""
    velocity, pressure = np.atleast_2d(velocity), np.reshape(pressure, (-1, 3, 3))
    return density, velocity, pressure, np.zeros_like(velocity) + heat_flux


def moment_error(table, exact):
    """The largest relative error of any moment, as the manual defines it."""
    n, u, p, q = exact
    n = n + np.zeros(table.size)
    temperature = np.trace(p, axis1=1, axis2=2) / 3 / n

    def distance(columns, values):
        return abs(np.array([table[name] for name in columns]).T - values).max(axis=1)

    pairs = [(i, j) for i in range(3) for j in range(i, 3)]
    pressures = distance([f"p{i + 1}{j + 1}" for i, j in pairs], np.array([p[:, i, j] for i, j in pairs]).T)
    return max(abs(table["density"] - n).sum() / n.sum(),
               (n * distance(["u1", "u2", "u3"], u)).sum() / (n * temperature**0.5).sum(),
               (n * abs(table["temperature"] - temperature)).sum() / (n * temperature).sum(),
               pressures.sum() / (n * temperature).sum(),
               distance(["q1", "q2", "q3"], q).sum() / (n * temperature**1.5).sum())


def streamed(density, time, direction=(1, 0, 0)):
    """Free flight of a gas of temperature 1, whose density varied along a direction."""
    along = np.array(direction) / np.linalg.norm(direction)

    def error(result):
        table = result.table("moments_gas")
        place = table["x"] * along[0] + (table["y"] * along[1] if along[1] else 0)
        v = np.linspace(-9, 9, 36001)
        f = density(place[:, None] - v * time) * np.exp(-v**2 / 2) / np.exp(-v**2 / 2).sum()
        n = f.sum(axis=1)
        u = f @ v / n
        second, third = ((f * (v - u[:, None])**power).sum(axis=1) for power in (2, 3))
        pressure = n[:, None, None] * np.eye(3) + (second - n)[:, None, None] * np.outer(along, along)
        return moment_error(table, gas_of(n, np.outer(u, along), pressure, np.outer(third / 2, along)))
    return error


def uniform(velocity, pressure):
    return lambda result: moment_error(result.table("moments_gas"), gas_of(1.0, velocity, pressure))


def relaxed(left):
    """Of temperatures (1.6, 0.7, 0.7), whose differences have shrunk to this share."""
    return uniform([0, 0, 0], np.diag(1 + left * np.array([0.6, -0.3, -0.3])))


def euler_error(result):
    table = result.table("moments_gas")
    n, u, p = np.array([riemann.solve((1, 0, 1), (0.125, 0, 0.1), (x - 0.5) / 0.1) for x in table["x"]]).T
    return moment_error(table, gas_of(n, np.outer(u, [1, 0, 0]), p[:, None, None] * np.eye(3)))


def landau_error(result):
    history, theory = result.table("history"), read_csv(DATA / "landau_linear_theory.csv")
    exact = np.interp(history["t"], theory["t"], theory[theory.dtype.names[1]])
    return abs(history["electric_energy"] - exact).sum() / exact.sum()


@dataclass
class Known:
    cause: str
    text: str
    error: Callable
    remedy: tuple  # the replacement that refines that cause alone

    @property
    def refined(self):
        return replaced(self.text, *self.remedy)


def case(flags, species, space="", operator="", frequency=1):
    text = f'{flags}\n[space]\n{space}\n[[species]]\nname = "gas"\n{species}\n'
    if operator:
        text += f'[[collisions]]\nbetween = ["gas", "gas"]\noperator = "{operator}"\nfrequency = {frequency}\n'
    return text


def wave(x):
    return 1 + 0.2 * np.cos(x)


WAVE = 'maxwellian = { density = "1 + 0.2*cos(x)" }\n'
UNEVEN = "maxwellian = { temperature = [1.6, 0.7, 0.7] }\n"
TUBE = 'x = { max = 1, cells = 64, lower = "outflow", upper = "outflow" }'
SHEARED = 'distribution = "exp(-(v1^2 - 1.6*v1*v2 + v2^2)/0.72 - v3^2/2)/(0.6*(2*pi)^1.5)"\n'

KNOWN = {
    "a wave on few cells": Known(
        "cells", case("t-end = 1.5\ncfl = 0.2", WAVE + "grid = { max = 7, points = [40, 20, 20] }",
                      'x = { max = "2*pi", cells = 12 }'), streamed(wave, 1.5), ("cells = 12", "cells = 24")),
    "a jump in free flight": Known(
        "cells", case("t-end = 0.05", 'maxwellian = { density = "x < 0.5 ? 1 : 0.2" }\n'
                      "grid = { max = 6, points = [96, 16, 16] }", TUBE),
        streamed(lambda x: np.where(x < 0.5, 1, 0.2), 0.05), ("cells = 64", "cells = 256")),
    "Sod's tube": Known(
        "cells", case("t-end = 0.1\nrank = 3", 'maxwellian = { density = "x < 0.5 ? 1 : 0.125", temperature = '
                      '"x < 0.5 ? 1 : 0.8" }\ngrid = { max = 8, points = 32 }', TUBE, "bgk", 1e6),
        euler_error, ("cells = 64", "cells = 256")),
    "a wave that recurs": Known(
        "points", case("t-end = 7", WAVE + "grid = { max = 6, points = 16 }", 'x = { max = "2*pi", cells = 32 }'),
        streamed(wave, 7), ("points = 16", "points = [48, 16, 16]")),
    "diffusion on few points": Known(
        "points", case("t-end = 0.5", UNEVEN + "grid = { max = 8, points = 24 }", "", "dougherty"),
        relaxed(np.exp(-1)), ("points = 24", "points = 72")),
    "a Maxwellian in a small box": Known(
        "box", case("t-end = 1", UNEVEN + "grid = { max = 4, points = 32 }", "", "bgk"),
        relaxed(np.exp(-1)), ("max = 4, points = 32", "max = 8, points = 64")),
    "a kappa tail": Known(
        "box", case("t-end = 1", f'distribution = "{kappa(4)}"\ngrid = {{ max = 8, points = 40 }}'),
        uniform([0, 0, 0], np.eye(3)), ("max = 8, points = 40", "max = 16, points = 80")),
    "an oblique wave at a low rank": Known(
        "rank", case("t-end = 1\nrank = [2, 1]", WAVE.replace("(x)", "(x + y)") + "grid = { max = 6, points = 24 }",
                     'x = { max = "2*pi", cells = 16 }\ny = { max = "2*pi", cells = 16 }'),
        streamed(lambda s: wave(2**0.5 * s), 1, (1, 1, 0)), ("rank = [2, 1]", "rank = [6, 1]")),
    "a sheared Gaussian at a low rank": Known(
        "rank", case("t-end = 1\nrank = [5, 1]", SHEARED + "grid = { max = 7, points = 40 }"),
        uniform([0, 0, 0], [[1, 0.8, 0], [0.8, 1, 0], [0, 0, 1]]), ("rank = [5, 1]", "rank = [12, 1]")),
    "relaxation in long steps": Known(
        "step", case('t-end = 1\ndt = 0.05\nscheme = "split"', UNEVEN + "grid = { max = 8, points = 32 }", "", "bgk"),
        relaxed(np.exp(-1)), ("dt = 0.05", "dt = 0.01")),
    "a shaken gas": Known(
        "step", case("t-end = 3\ndt = 0.125", 'maxwellian = {}\nacceleration = ["0.3*cos(t/2)", 0, 0]\n'
                     "grid = { max = 8, points = [80, 24, 24] }"),
        uniform([0.6 * np.sin(1.5), 0, 0], np.eye(3)), ("dt = 0.125", "dt = 0.03125")),
    "Landau damping": Known(
        "step", case("t-end = 15\nrank = 1\ndt = 0.025\nscheme = 'split'\ntransport = 'upwind3'\nhistory-every = 4\n"
                     "field.solver = 'poisson'",
                     'charge = -1\nmaxwellian = { density = "1 + 0.001*cos(x/2)" }\n'
                     "grid = { max = 6, points = [64, 16, 16] }", 'x = { max = "4*pi", cells = 24 }'),
        landau_error, ("dt = 0.025", "dt = 0.00625", "history-every = 4", "history-every = 16")),
}
