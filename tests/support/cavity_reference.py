"""The steady state of examples/cases/cavity.toml on a full grid, by a method that ttkin does not use.

It prints the figures that the gallery expects: `python3 cavity_reference.py CELLS NODES`. Only g = ∫f dv₃ and
h = ∫v₃² f dv₃ are needed, at Gauss's nodes on each half axis. Each iteration sweeps the cells downwind with diamond
differences, from the last one's Shakhov distribution and wall densities.
"""

import sys

import numpy as np

LID, PRANDTL, FREQUENCY = 0.2, 2 / 3, 5
QUADRANTS = [(1, 1), (1, -1), (-1, 1), (-1, -1)]


def shakhov(f, v1, v2, weights):
    """From f[(g, h), x, y, velocity]: its target, the collision frequency and the velocity."""
    g, h = f
    n = g @ weights
    u1, u2 = g @ (weights * v1) / n, g @ (weights * v2) / n
    c1, c2 = v1 - u1[..., None], v2 - u2[..., None]
    squares = c1**2 + c2**2
    heat = squares * g + h
    temperature = heat @ weights / (3 * n)
    q1, q2 = ((c * heat) @ weights / 2 for c in (c1, c2))
    t = temperature[..., None]
    maxwellian = n[..., None] / (2 * np.pi * t) * np.exp(-squares / (2 * t))
    skew = (1 - PRANDTL) * (c1 * q1[..., None] + c2 * q2[..., None]) / (5 * n[..., None] * t**2)
    target = np.stack([maxwellian * (1 + skew * (squares / t - 4)), t * maxwellian * (1 + skew * (squares / t - 2))])
    return target, FREQUENCY * n * np.sqrt(temperature), (n, u1, u2)


def sweep(source, frequency, along_x, along_y, rate_x, rate_y):
    """Towards rising x and y. The faces come in as the walls' f, and go out as the f that reaches the far walls."""
    cells = len(frequency)
    f = np.empty_like(source)
    for diagonal in range(2 * cells - 1):
        i = np.arange(max(0, diagonal - cells + 1), min(cells, diagonal + 1))
        j = diagonal - i
        nu = frequency[i, j, None]
        here = (nu * source[:, i, j] + rate_x * along_x[:, j] + rate_y * along_y[:, i]) / (nu + rate_x + rate_y)
        f[:, i, j] = here
        along_x[:, j] = 2 * here - along_x[:, j]
        along_y[:, i] = 2 * here - along_y[:, i]
    return f


def solve(cells, nodes):
    points, sizes = np.polynomial.legendre.leggauss(nodes)
    speeds, sizes = 2.75 * (points + 1), 2.75 * sizes
    s1, s2, size = np.repeat(speeds, nodes), np.tile(speeds, nodes), np.outer(sizes, sizes).ravel()
    v1, v2 = (np.concatenate([signs[d] * s for signs in QUADRANTS]) for d, s in enumerate((s1, s2)))
    weights = np.tile(size, 4)
    at_rest, on_lid = (np.exp(-((v1 - u)**2 + v2**2) / 2) / (2 * np.pi) for u in (0, LID))
    # By the axis, and by the direction in which the wall sends its gas.
    emitted = {(0, 1): at_rest, (0, -1): at_rest, (1, 1): at_rest, (1, -1): on_lid}
    densities = {wall: np.ones(cells) for wall in emitted}
    faces = {wall: np.zeros((2, cells, len(v1))) for wall in emitted}
    f = np.tile(at_rest, (2, cells, cells, 1))
    before = np.inf
    while True:
        target, frequency, (n, u1, u2) = shakhov(f, v1, v2, weights)
        if np.abs(u1 - before).max() < 1e-7:
            break
        before = u1
        for number, (a, b) in enumerate(QUADRANTS):
            part = slice(number * nodes**2, (number + 1) * nodes**2)
            for wall in ((0, a), (1, b)):
                faces[wall][..., part] = densities[wall][:, None] * emitted[wall][part] / n.mean()
            along_x, along_y = faces[0, a][:, ::b, part].copy(), faces[1, b][:, ::a, part].copy()
            f[:, ::a, ::b, part] = sweep(target[:, ::a, ::b, part] / n.mean(), frequency[::a, ::b], along_x, along_y,
                                         2 * cells * s1, 2 * cells * s2)
            faces[0, -a][:, ::b, part], faces[1, -b][:, ::a, part] = along_x, along_y
        for (d, sign), face in faces.items():
            inward = sign * (v1, v2)[d] * weights
            densities[d, sign] = face[0] @ np.maximum(-inward, 0) / (emitted[d, sign] @ np.maximum(inward, 0))
    return {"drag on the lid": -np.mean(faces[1, -1][0] @ (weights * v1 * v2)),
            "mean of u1 below y = 0.6": u1[:, :round(0.6 * cells)].mean(),
            "angular momentum about the middle": angular_momentum(n * u1, n * u2)}


def angular_momentum(along_x, along_y):
    arm = (np.arange(len(along_x)) + 0.5) / len(along_x) - 0.5
    return np.mean(arm[:, None] * along_y - arm * along_x)


if __name__ == "__main__":
    for name, value in solve(int(sys.argv[1]), int(sys.argv[2])).items():
        print(f"{name}: {value:.5g}")
