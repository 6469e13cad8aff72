"""The heat flux over Spitzer's against kλ, from the decay of cases/heat_ripple.toml at other lengths and charges."""

from collections.abc import Callable
from pathlib import Path

import numpy as np

from .run import Run
from .style import COLOURS, REFERENCE, new_figure, save

CASE = Path(__file__).resolve().parent.parent / "cases" / "heat_ripple.toml"
# Z, kλ, the time over τ, and the share of the amplitude that is then left. The shares are those of the linearised
# Landau equation in 12 Legendre polynomials and 160 speeds, with ions that take no heat.
EXACT = [(1, 0.01, 3000., 0.5286), (1, 0.1, 50., 0.4306),
         (8, 0.003, 10000., 0.5840), (8, 0.03, 300., 0.3352), (8, 0.3, 10., 0.4010)]
# In nTτ/m, by Z.
SPITZER = {1: 3.203, 8: 9.067}


def case(z: int, wave_number: float, time: float) -> str:
    """A long wave needs more cells, since its conduction is slow beside the stencil's own diffusion."""
    text = CASE.read_text(encoding="utf-8")
    for old, new in [("300*tau", f"{time}*tau"), ("Z = 8", f"Z = {z}"), ("0.03/tau", f"{wave_number}/tau"),
                     ("cells = 12", f"cells = {20 if wave_number < 0.02 else 16}"), ("rank = 5", "rank = 6"),
                     ("mass = 1e6", "mass = 1e12")]:
        text = text.replace(old, new)
    return text


def share_left(run: Run) -> float:
    temperature = run.table("moments_electrons")["temperature"]
    return float(2 * np.abs(np.fft.rfft(temperature)[1]) / len(temperature) / 0.01)


def flux_over_spitzers(z: int, wave_number: float, time: float, share: float) -> float:
    """The mean over the run."""
    return float(-np.log(share) / (2 / 3 * SPITZER[z] * wave_number**2 * time))


def draw_curves(simulate: Callable[[str], Run], picture: Path) -> list[float]:
    """Runs the cases of EXACT and those halfway between them, and returns the shares that the former leave."""
    figure, (axes,) = new_figure("Heat flux in a ripple of temperature")
    shares = []
    for z, colour in zip(SPITZER, COLOURS):
        known = [row for row in EXACT if row[0] == z]
        places = np.arange(0, len(known) - 0.9, 0.5)
        wave_numbers, times = (np.exp(np.interp(places, range(len(known)), np.log([row[i] for row in known])))
                               for i in (1, 2))
        found = [(z, k, t, share_left(simulate(case(z, k, t)))) for k, t in zip(wave_numbers, times)]
        shares += [row[3] for row in found[::2]]
        axes.loglog(wave_numbers, [flux_over_spitzers(*row) for row in found], ".-", color=colour, label=f"Z = {z}")
        axes.loglog([row[1] for row in known], [flux_over_spitzers(*row) for row in known], "o", color=colour,
                    fillstyle="none", markersize=10, label=f"Z = {z}, exact")
    axes.axhline(1, label="Spitzer's local law", **REFERENCE)
    axes.set(xlabel=r"$k\lambda$", ylabel="heat flux over Spitzer's")
    axes.legend()
    save(figure, picture)
    return shares
