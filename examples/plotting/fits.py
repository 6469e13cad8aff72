"""Rates and frequencies from a run's history."""

import numpy as np

from .run import Array, Table


def growth_rate(t: Array, values: Array, start: float, end: float) -> float:
    """The slope of their logarithm between two times."""
    within = (t >= start) & (t <= end)
    return float(np.polyfit(t[within], np.log(abs(values[within])), 1)[0])


def damped_wave(history: Table, start: float) -> tuple[float, float]:
    """The field's frequency and damping rate, from the best fit of exp(-2γt) (a + b cos(2ωt + c)) to its energy."""
    t, energy = (history[key][history["t"] > start] for key in ("t", "electric_energy"))

    def misfit(wave: tuple[float, float]) -> float:
        waves = np.stack([t**0, np.cos(2 * wave[0] * t), np.sin(2 * wave[0] * t)], axis=1)
        level = energy * np.exp(2 * wave[1] * t)
        return float(np.linalg.lstsq(waves, level / level.mean(), rcond=None)[1][0])

    span = t[-1] - t[0]
    half = len(t) // 2
    damping = np.log(energy[:half].mean() / energy[half:].mean()) / span
    best = min(((frequency, damping) for frequency in np.arange(3, 60, 0.25) / span), key=misfit)
    for step in 0.7 ** np.arange(40) / span:
        best = min(((best[0] + i * step, best[1] + j * step) for i in (-1, 0, 1) for j in (-1, 0, 1)), key=misfit)
    return best
