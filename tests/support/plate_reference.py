"""The drag in examples/cases/leading_edge.toml, by the method of cavity_reference.py.

`python3 plate_reference.py CELLS NODES` prints it. CELLS is a multiple of 9, so that the plate ends on faces.
"""

import sys

import numpy as np

from cavity_reference import QUADRANTS, sweep

SPEED, FREQUENCY = 2 * np.sqrt(5 / 3), 10
FIRST, LENGTH, HEIGHT = -0.4, 1.8, 0.8


def maxwellian(n, u1, u2, temperature, v1, v2):
    g = n / (2 * np.pi * temperature) * np.exp(-((v1 - u1)**2 + (v2 - u2)**2) / (2 * temperature))
    return np.stack([g, temperature * g])


def drag(cells, nodes):
    points, sizes = np.polynomial.legendre.leggauss(nodes)
    s1, s2 = np.repeat(4.5 * (points + 1), nodes), np.tile(3.25 * (points + 1), nodes)
    v1, v2 = (np.concatenate([signs[d] * s for signs in QUADRANTS]) for d, s in enumerate((s1, s2)))
    weights = np.tile(np.outer(4.5 * sizes, 3.25 * sizes).ravel(), 4)
    parts = {signs: slice(i * nodes**2, (i + 1) * nodes**2) for i, signs in enumerate(QUADRANTS)}
    x = FIRST + LENGTH * (np.arange(cells) + 0.5) / cells
    is_plate = (x > 0) & (x < 1)
    stream, at_rest = (maxwellian(1, u, 0, 1, v1, v2)[:, None] for u in (SPEED, 0))
    f = np.tile(stream[:, None], (1, cells, cells, 1))
    floor = f[:, :, 0].copy()
    before = np.inf
    while True:
        n, j1, j2 = (f[0] @ (weights * v) for v in (1, v1, v2))
        temperature = (((v1**2 + v2**2) * f[0] + f[1]) @ weights - (j1**2 + j2**2) / n) / (3 * n)
        target = maxwellian(*(value[..., None] for value in (n, j1 / n, j2 / n, temperature)), v1, v2)
        for b in (-1, 1):
            if b == 1:
                density = floor[0] @ (weights * np.maximum(-v2, 0)) / (at_rest[0, 0] @ (weights * np.maximum(v2, 0)))
            for a in (1, -1):
                part = parts[a, b]
                along_x = np.tile(stream[..., part], (1, cells, 1)) if a == 1 else f[:, -1, :, part].copy()
                along_y = np.tile(stream[..., part], (1, cells, 1)) if b == -1 else np.where(
                    is_plate[:, None], density[:, None] * at_rest[..., part], floor[..., parts[a, -1]])
                if b == 1:
                    floor[..., part] = along_y
                f[:, ::a, ::b, part] = sweep(target[:, ::a, ::b, part], FREQUENCY * n[::a, ::b], along_x[:, ::b],
                                             along_y[:, ::a], 2 * cells / LENGTH * s1, 2 * cells / HEIGHT * s2)
                if b == -1:
                    floor[..., part] = along_y
        found = -np.sum(floor[0] @ (weights * v1 * v2)) * LENGTH / cells
        if abs(found - before) < 1e-6:
            return found
        before = found


if __name__ == "__main__":
    print(f"drag: {drag(int(sys.argv[1]), int(sys.argv[2])):.5g}")
