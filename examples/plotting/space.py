"""Pictures of the moments against position."""

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure

from .run import MOMENTS, Array, Fields, Run
from .style import LABELS, REFERENCE, new_figure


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


def draw_map(axes: Axes, x: Array, y: Array, values: Array, title: str, signed: bool = False) -> None:
    """`values` by y and x. A signed quantity is white at zero."""
    size = abs(values).max() or 1.0
    colours = {"cmap": "RdBu_r", "vmin": -size, "vmax": size} if signed else {}
    axes.grid(False)
    axes.figure.colorbar(axes.pcolormesh(x, y, values, shading="nearest", **colours), ax=axes)
    is_slender = not np.ptp(x) / 4 <= np.ptp(y) <= 4 * np.ptp(x)
    axes.set(xlabel="$x$", ylabel="$y$", title=title, aspect="auto" if is_slender else "equal")


def _periodic_derivative(values: Array, points: Array, axis: int) -> Array:
    spacing = float(points[1] - points[0]) if len(points) > 1 else 1.0
    return (np.roll(values, -1, axis) - np.roll(values, 1, axis)) / (2 * spacing)


def middle_plane(fields: Fields) -> tuple[Fields, str]:
    """In three dimensions the middle slice, and its place for a title."""
    if "z" not in fields.axes:
        return fields, ""
    middle = len(fields.axes["z"]) // 2
    plane = Fields(fields.time, fields.axes, {name: values[middle] for name, values in fields.values.items()})
    return plane, f", z = {fields.axes['z'][middle]:.3g}"


def maps(run: Run, fields: Fields, species: str = "") -> Figure:
    plane, place = middle_plane(fields)
    x, y, gas = plane.axes["x"], plane.axes["y"], plane.values
    figure, (density, flow, temperature) = new_figure(f"{run.title_of(species)}, t = {fields.time:g}{place}", 3)
    draw_map(density, x, y, gas["density"], LABELS["density"])
    draw_map(temperature, x, y, gas["temperature"], LABELS["temperature"])
    if run.driver == "vortex":
        vorticity = _periodic_derivative(gas["u2"], x, 1) - _periodic_derivative(gas["u1"], y, 0)
        draw_map(flow, x, y, vorticity, "vorticity and flow", signed=True)
    else:
        draw_map(flow, x, y, gas["u1"], LABELS["u1"] + " and flow", signed=True)
    few = slice(None, None, -(-len(x) // 16))
    if np.hypot(gas["u1"], gas["u2"]).max() > 1e-12:
        flow.quiver(x[few], y[few], gas["u1"][few, few], gas["u2"][few, few], pivot="middle")
    return figure
