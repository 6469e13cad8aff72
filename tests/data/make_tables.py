#!/usr/bin/env python3
"""Computes the reference tables with NumPy alone, and tells how far the stored ones are from the result."""

import argparse
from collections.abc import Callable
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
Table = dict[str, Array]


def midpoints(low: float, high: float, count: int) -> tuple[Array, float]:
    spacing = (high - low) / count
    return low + (np.arange(count) + 0.5) * spacing, spacing


def gaussian(v: Array, mean: Array | float, temperature: Array | float) -> Array:
    return np.asarray(np.exp(-(v - mean) ** 2 / (2 * temperature)) / np.sqrt(2 * np.pi * temperature))


def upwind(f: Array, speed: Array, axis: int) -> Array:
    """speed times the second-order upwind difference along a periodic axis, for unit spacing."""
    behind = 3 * f - 4 * np.roll(f, 1, axis) + np.roll(f, 2, axis)
    ahead = 3 * f - 4 * np.roll(f, -1, axis) + np.roll(f, -2, axis)
    return np.asarray(np.maximum(speed, 0) * behind - np.minimum(speed, 0) * ahead) / 2


def collision_modes(v: Array, mean: float, temperature: float) -> tuple[Array, Array, Array]:
    """The eigenvalues, eigenvectors and their inverse of one axis's Fokker-Planck matrix.

    The flux between neighbours is T (M_k + M_k+1)/2 times the difference quotient of f/M, and zero at the ends.
    """
    m = gaussian(v, mean, temperature)
    root = np.sqrt(m)
    slope = np.diff(np.diag(1 / root), axis=0) / (v[1] - v[0])
    rates, vectors = np.linalg.eigh(-slope.T @ (temperature * (m[1:] + m[:-1])[:, None] / 2 * slope))
    rates[-1] = 0  # the Maxwellian's, whose rounding error a large eta would turn into a loss of mass
    return rates, root[:, None] * vectors, vectors.T / root


def inhomogeneous(eta: float) -> Table:
    """f(x, v1, v2) is the full array summed over v3, whose moments in v3 are by symmetry those in v2."""
    x, dx = midpoints(0, 1, 64)
    v, dv = midpoints(-6, 6, 64)
    dt = 0.001

    def gas(f: Array) -> tuple[Array, Array, Array]:
        mass = f.sum((1, 2))
        u = f.sum(2) @ v / mass
        return mass * dv**2, u, ((f.sum(2) + 2 * f.sum(1)) @ v**2 / mass - u**2) / 3

    density = (2 + np.sin(2 * np.pi * x[:, None])) / 3
    temperature = (3 + np.cos(2 * np.pi * x[:, None])) / 4
    across = gaussian(v, 0, temperature)
    along = density * gaussian(v, 0.2, temperature) * across.sum(1, keepdims=True) * dv
    f = along[:, :, None] * across[:, None, :]
    for _ in range(100):
        f -= dt / dx * upwind(f, v[:, None], 0)
        for cell, (_, u, t) in enumerate(zip(*gas(f))):
            rates1, modes1, inverse1 = collision_modes(v, u, t)
            rates2, modes2, inverse2 = collision_modes(v, 0, t)
            amplitudes = inverse1 @ f[cell] @ inverse2.T / (1 - dt * eta * (rates1[:, None] + rates2))
            f[cell] = modes1 @ amplitudes @ modes2.T
    return dict(zip(["x", "density", "u1", "temperature"], [x, *gas(f)]))


def two_stream() -> Table:
    """Without collisions v2 and v3 take no part, so f is f(x, v1)."""
    kappa, amplitude, every = 0.2, 0.005, 55
    x, dx = midpoints(0, 2 * np.pi / kappa, 128)
    v, dv = midpoints(-9, 9, 128)
    dt = 0.1 * dx / 9
    f = np.outer(1 + amplitude * np.cos(kappa * x), (gaussian(v, 2.4, 1) + gaussian(v, -2.4, 1)) / 2)
    field = -amplitude / kappa * np.sin(kappa * x)
    energies = [field @ field * dx / 2]
    for _ in range(300):
        for _ in range(every):
            current = f @ v * dv
            push = upwind(np.pad(f, [(0, 0), (2, 2)]), -field[:, None], 1)[:, 2:-2]
            f -= dt * (upwind(f, v, 0) / dx + push / dv)
            field += dt * current
        energies.append(field @ field * dx / 2)
    return {"t": every * dt * np.arange(301), "electric_energy": np.array(energies)}


def landau_energy(eta: float, interval: float, rows: int, modes: int) -> Array:
    """The state is a_m and then b_m of README.md, each times i^m, which makes the equations real."""
    kappa, amplitude = 0.5, 0.001
    m = np.arange(modes)
    ladder = np.diag(kappa * np.sqrt(m[1:]), -1)
    system = np.kron(np.eye(2), ladder - ladder.T) - eta * np.diag(np.concatenate([m, m + 2]))
    system[1, 0] += 1 / kappa  # the field
    system[1, 1] += eta  # collisions keep momentum
    heat = np.zeros(2 * modes)
    heat[[2, modes]] = -np.sqrt(1 / 3), np.sqrt(2 / 3)
    system += 2 * eta * np.outer(heat, heat)  # and energy

    small = interval * system / 2**10  # the exponential, by Taylor's series and squaring
    term = step = np.eye(2 * modes)
    for order in range(1, 9):
        term = term @ small / order
        step = step + term
    step = np.linalg.matrix_power(step, 2**10)
    state = amplitude * np.eye(2 * modes)[0]
    densities = []
    for _ in range(rows):
        densities.append(state[0])
        state = step @ state
    return np.pi / (2 * kappa**3) * np.array(densities) ** 2


def landau(modes: int = 300) -> Table:
    return {"t": 0.05 * np.arange(401), **{f"eta_{eta}": landau_energy(eta, 0.05, 401, modes) for eta in (0, 1, 2)}}


TABLES: dict[str, Callable[[], Table]] = {
    "inhomogeneous_eta1": lambda: inhomogeneous(1),
    "inhomogeneous_eta1e6": lambda: inhomogeneous(1e6),
    "landau_linear_theory": landau,
    "two_stream_eta0": two_stream,
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--write", action="store_true", help="also replace the stored tables")
    write = parser.parse_args().write
    for name, compute in TABLES.items():
        path = Path(__file__).with_name(f"{name}.csv")
        table = compute()
        rows = np.column_stack(list(table.values()))
        if path.exists():
            stored = np.loadtxt(path, delimiter=",", skiprows=1)
            distance = (abs(rows - stored) / abs(stored).max(0)).max()
            print(f"{path.name}: differs by {distance:.1e} of a column's largest value")
        if write:
            np.savetxt(path, rows, fmt="%.12g", delimiter=",", header=",".join(table), comments="")


if __name__ == "__main__":
    main()
