"""Pictures of the moments against position."""

from dataclasses import dataclass

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from .run import MOMENTS, Array, Fields, Run, Table
from .style import LABELS, REFERENCE, new_figure
from .units import Units


def profiles(run: Run, fields: Fields) -> Figure:
    """Over exact.csv if there is one. The velocities across x are shown if they are more than noise."""
    names = [name for name in MOMENTS if name not in ("u2", "u3") or abs(fields.values[name]).max() > 1e-6]
    figure, panels = new_figure(f"{run.title}, t = {fields.time:g}", len(names), 2 if len(names) == 4 else 3)
    exact = run.table("exact")
    for axes, name in zip(panels, names):
        axes.plot(fields.axes["x"], fields.values[name], ".-", markersize=3, label="ttkin")
        if name in exact:
            axes.plot(exact["x"], exact[name], **REFERENCE, label="exact Euler solution")
        axes.set(xlabel="$x$", ylabel=LABELS[name])
    if exact:
        panels[0].legend()
    return figure


def shear(run: Run, fields: Fields) -> Figure:
    """Couette flow, beside the limits of strong and of no collisions."""
    figure, (flow, stress) = new_figure(f"{run.title}, t = {fields.time:g}", 2)
    x, gas, speed = fields.axes["x"], fields.values, run.number("wall-speed")
    flow.plot(x, gas["u2"], ".-", label="ttkin")
    flow.plot([0, 1], [-speed / 2, speed / 2], **REFERENCE, label="no slip")
    flow.set(xlabel="$x$", ylabel=LABELS["u2"])
    stress.plot(x, -gas["p12"], ".-", label="ttkin")
    if run.number("eta") > 1 and len(x) > 1:
        viscosity = gas["density"] * gas["temperature"] / (2 * run.number("eta"))
        fluid = viscosity * np.gradient(gas["u2"], x)
        stress.plot(x, fluid, **REFERENCE, label=r"$nT/(2\eta)\;\partial_x u_2$")
    else:
        stress.axhline(speed / np.sqrt(2 * np.pi), **REFERENCE, label="free-molecular")
    stress.axhline(0, color="grey", linewidth=0.5)
    stress.set(xlabel="$x$", ylabel="shear stress $-p_{12}$")
    flow.legend()
    stress.legend()
    return figure


@dataclass(frozen=True)
class Plane:
    """A box in two dimensions, or the middle slice of one in three. The arrays' last index is the first axis."""

    names: list[str]
    centres: list[Array]
    edges: list[Array]
    values: Table
    place: str  # for a title
    units: Units

    @staticmethod
    def of(run: Run, fields: Fields) -> "Plane":
        """The slice is across z, unless only another axis has one cell."""
        names, values, place = list(fields.axes), fields.values, ""
        if len(names) == 3:
            across = next((name for name in "zyx" if len(fields.axes[name]) == 1), "z")
            middle = len(fields.axes[across]) // 2
            values = {name: np.asarray(box.take(middle, "zyx".index(across))) for name, box in values.items()}
            place = f", {across} = {fields.axes[across][middle]:.3g} {run.units.of('length')}".rstrip()
            names.remove(across)
        centres = [fields.axes[name] for name in names]
        edges = [run.edges(name, fields.axes[name]) for name in names]
        return Plane(names, centres, edges, values, place, run.units)


def draw_map(axes: Axes, plane: Plane, values: Array, title: str, signed: bool = False) -> None:
    """A signed quantity is white at zero."""
    size = abs(values).max() or 1.0
    colours = {"cmap": "RdBu_r", "vmin": -size, "vmax": size} if signed else {}
    x, y = plane.edges
    axes.grid(False)
    axes.figure.colorbar(axes.pcolormesh(x, y, values, shading="flat", **colours), ax=axes)
    is_slender = not np.ptp(x) / 4 <= np.ptp(y) <= 4 * np.ptp(x)
    axes.set(xlabel=plane.units.axis(plane.names[0]), ylabel=plane.units.axis(plane.names[1]), title=title,
             aspect="auto" if is_slender else "equal")


def _periodic_derivative(values: Array, points: Array, axis: int) -> Array:
    spacing = float(points[1] - points[0]) if len(points) > 1 else 1.0
    return (np.roll(values, -1, axis) - np.roll(values, 1, axis)) / (2 * spacing)


def maps(run: Run, fields: Fields, species: str = "") -> Figure:
    plane = Plane.of(run, fields)
    (x, y), gas = plane.centres, plane.values
    along, up = (f"u{'xyz'.index(name) + 1}" for name in plane.names)
    title = f"{run.title_of(species)}, {run.units.at(fields.time)}{plane.place}"
    figure, (density, flow, temperature) = new_figure(title, 3)
    for axes, name in ((density, "density"), (temperature, "temperature")):
        draw_map(axes, plane, gas[name] / run.units.size(name), run.units.of_column(LABELS[name], name))
    if run.driver == "vortex":
        vorticity = _periodic_derivative(gas[up], x, 1) - _periodic_derivative(gas[along], y, 0)
        draw_map(flow, plane, vorticity, "vorticity and flow", signed=True)
    else:
        shown = up if len(x) == 1 < len(y) else along
        draw_map(flow, plane, gas[shown], run.units.of_column(LABELS[shown], shown) + " and flow", signed=True)
    columns, rows = (slice(None, None, -(-len(points) // 16)) for points in (x, y))
    u, v = gas[along][rows, columns], gas[up][rows, columns]
    if np.hypot(u, v).max() > 1e-12:
        flow.quiver(x[columns], y[rows], u, v, pivot="middle")
    return figure
