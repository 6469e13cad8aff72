"""The cost model and the plots of the benchmarks."""

from pathlib import Path

import numpy as np
from measure import Results
from plotting.run import Array
from plotting.style import REFERENCE, new_figure, save


class CostModel:
    """Microseconds for a cell and step, fitted to the shape benchmarks by least relative squares."""

    TERMS = ["", " N(r₁ + r₂)", " N r₁r₂(r₁ + r₂)", " (r₁² + r₂²)"]

    def __init__(self, results: Results) -> None:
        names = [name for name in results if name.startswith("shape/")]
        self.shapes = np.array([name.split("/")[1:4] for name in names], dtype=float)
        self.cold = np.array([name.endswith("cold") for name in names])
        self.measured = np.array([1e6 * results[name]["seconds"] / results[name]["cells"] for name in names])
        n, r1, r2 = self.shapes.T
        terms = np.stack([n ** 0, n * (r1 + r2), n * r1 * r2 * (r1 + r2), r1 ** 2 + r2 ** 2], axis=1)
        self.weights = np.linalg.lstsq(terms / self.measured[:, None], np.ones(len(names)), rcond=None)[0]
        self.modelled: Array = terms @ self.weights
        self.ratios: Array = self.measured / self.modelled

    def __str__(self) -> str:
        return " + ".join(f"{weight:.2g}{term}" for weight, term in zip(self.weights, self.TERMS))


def _series(results: Results, prefix: str, key: str) -> tuple[list[int], list[float]]:
    """By the number that ends the names."""
    sizes = sorted(int(name[len(prefix):]) for name in results if name.startswith(prefix))
    return sizes, [results[f"{prefix}{size}"][key] for size in sizes]


def draw(results: Results, path: Path) -> None:
    figure, (shapes, growth, errors) = new_figure("Cost on one core", 3)

    model = CostModel(results)
    n, r1, r2 = model.shapes.T
    kinds = {"r = 1 to 24": (n == 128) & (r1 == r2) & ~model.cold, "$r_1 ≠ r_2$": r1 != r2, "other N": n != 128,
             "cold": model.cold}
    for label, chosen in kinds.items():
        shapes.loglog(model.modelled[chosen], model.measured[chosen], "o", markersize=4, label=label)
    ends = np.array([model.modelled.min(), model.modelled.max()])
    for factor in [1 / 1.5, 1.5]:
        shapes.loglog(ends, factor * ends, label="1.5 times off" if factor > 1 else None, **REFERENCE)
    shapes.set(xlabel="modelled µs a cell", ylabel="measured µs a cell")

    for axis, label in [("nv", "$N_v$"), ("nx", "$N_x$")]:
        growth.loglog(*_series(results, f"scaling/{axis}/", "seconds"), "o-", label=label)
    sizes, seconds = _series(results, "scaling/nv/", "seconds")
    growth.loglog(sizes, [seconds[0] * size / sizes[0] for size in sizes], label="linear", **REFERENCE)
    growth.set_xscale("log", base=2)
    growth.set(xlabel="points", ylabel="seconds a step")

    for scheme in ["imex", "split", "split2", "ars2", "ars3"]:
        prefix = f"error/{scheme}/"
        errors.loglog(_series(results, prefix, "seconds")[1], _series(results, prefix, "error")[1], "o-", label=scheme)
    errors.set_xscale("log", base=2)
    errors.set(xlabel="seconds", ylabel="error in time of n, $u_1$, T")
    for axes in [shapes, growth, errors]:
        axes.legend()
    save(figure, path)
