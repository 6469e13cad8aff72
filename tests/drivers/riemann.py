"""The exact Riemann solution of Euler's equations, from the jump conditions for a general γ."""

import numpy as np

GAMMA = 5 / 3


def _behind(state, p):
    """The density behind a wave into `state` that leaves the pressure p, and the velocity's jump."""
    n, _, p0 = state
    if p > p0:
        behind = n * ((GAMMA + 1) * p + (GAMMA - 1) * p0) / ((GAMMA - 1) * p + (GAMMA + 1) * p0)
        return behind, np.sqrt((p - p0) * (1 / n - 1 / behind))
    behind = n * (p / p0) ** (1 / GAMMA)
    return behind, 2 / (GAMMA - 1) * (np.sqrt(GAMMA * p / behind) - np.sqrt(GAMMA * p0 / n))


def _root(rising, low, high):
    for _ in range(100):
        middle = (low + high) / 2
        low, high = (low, middle) if rising(middle) > 0 else (middle, high)
    return middle


def solve(left, right, speed):
    """States are (density, velocity, pressure). Returns the one at x = speed · t."""
    p = _root(lambda p: _behind(left, p)[1] + _behind(right, p)[1] + right[1] - left[1], 0, 1e6)
    side, state = (-1, left) if speed < left[1] - _behind(left, p)[1] else (1, right)

    def at(pressure):
        density, jump = _behind(state, pressure)
        return density, state[1] + side * jump, pressure

    if p > state[2]:
        n, u, _ = at(p)
        shock = (n * u - state[0] * state[1]) / (n - state[0])
        return state if side * (speed - shock) > 0 else at(p)
    # In a fan the characteristic has the given speed; beside it, the root is an end of the interval.
    return at(_root(lambda q: side * (at(q)[1] - speed) + np.sqrt(GAMMA * q / at(q)[0]), p, state[2]))
