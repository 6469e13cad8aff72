"""The look that all pictures share. It needs no display."""

from pathlib import Path
from typing import Any

import matplotlib
from matplotlib.axes import Axes
from matplotlib.figure import Figure

# Okabe and Ito's colours, which colour-blind readers can tell apart.
COLOURS = ["#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9"]
# For the line of an exact solution or a theory.
REFERENCE: dict[str, Any] = {"color": "black", "linestyle": "--", "linewidth": 1}
LABELS = {"density": "density $n$", "temperature": "temperature $T$", "u1": "velocity $u_1$",
          "u2": "velocity $u_2$", "u3": "velocity $u_3$"}

matplotlib.rcParams.update({
    "axes.prop_cycle": matplotlib.cycler(color=COLOURS),
    "axes.grid": True,
    "axes.formatter.limits": (-3, 4),
    "axes.formatter.useoffset": False,
    "axes.titlesize": "medium",
    "grid.alpha": 0.25,
    "legend.fontsize": "small",
    "savefig.dpi": 120,
})


def new_figure(title: str, panels: int = 1, columns: int = 3) -> tuple[Figure, list[Axes]]:
    """Panels of one size, in rows of at most `columns`."""
    columns = min(columns, panels)
    rows = -(-panels // columns)
    size = (4.2 * columns, 3.3 * rows + 0.3) if panels > 1 else (6.4, 4.4)
    figure = Figure(figsize=size, constrained_layout=True)
    figure.suptitle(title)
    return figure, [figure.add_subplot(rows, columns, i + 1) for i in range(panels)]


def legend(axes: Axes) -> None:
    """Of every line. Left to itself, Matplotlib skips a label that starts with _, as a species' name may."""
    lines = list(axes.get_lines())
    entries = axes.legend(lines, ["name"] * len(lines))
    for entry, line in zip(entries.get_texts(), lines):
        entry.set_text(line.get_label())


def save(figure: Figure, path: Path) -> Path:
    figure.savefig(path)
    return path
