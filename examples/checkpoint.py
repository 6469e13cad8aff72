"""Reads the distribution f from a ttkin checkpoint. It needs NumPy and netCDF4, and may be copied anywhere.

    from checkpoint import Checkpoint
    with Checkpoint("results/landau/checkpoint.nc") as stored:
        f = stored.distribution(cell=3)     # or cell=(i, j), species="ions"
    f.full()                                # f[i, j, k], at the velocities f.v1[i], f.v2[j], f.v3[k]
    f.slice(v3=0.0)                         # on the plane of grid points nearest to v3 = 0
    f.marginal("v1", "v2")                  # integrated over v3
"""

from collections.abc import Sequence
from pathlib import Path

import netCDF4
import numpy as np
from numpy.typing import NDArray

Array = NDArray[np.float64]
AXES = ("v1", "v2", "v3")


def _axis(name: str) -> int:
    if name not in AXES:
        raise ValueError(f"there is no axis {name!r}; give one of {', '.join(AXES)}")
    return AXES.index(name)


class Distribution:
    """f in one cell: f[i, j, k] = Σ_ab cores[0][0, i, a] cores[1][a, j, b] cores[2][b, k, 0]."""

    def __init__(self, cores: Sequence[Array], bounds: Sequence[Array]) -> None:
        self.cores = list(cores)
        self.bounds = list(bounds)
        self.spacings = [(high - low) / core.shape[1] for core, (low, high) in zip(cores, bounds)]
        self.velocities = [low + spacing * (np.arange(core.shape[1]) + 0.5)
                           for core, (low, _), spacing in zip(cores, bounds, self.spacings)]
        self.v1, self.v2, self.v3 = self.velocities

    def full(self) -> Array:
        """All values. A slice or a marginal never forms them."""
        return self._contract({})

    def slice(self, **fixed: float) -> Array:
        """With one or more velocities held at the grid points nearest to these values."""
        weights = {}
        for name, value in fixed.items():
            axis = _axis(name)
            low, high = self.bounds[axis]
            if not low <= value <= high:
                raise ValueError(f"{name} is {value}; give a velocity from {low} to {high}")
            weights[axis] = np.zeros_like(self.velocities[axis])
            weights[axis][np.argmin(abs(self.velocities[axis] - value))] = 1
        return self._contract(weights)

    def marginal(self, *kept: str) -> Array:
        """Integrated over the other velocities, with its axes in the order given. With none, the density."""
        axes = [_axis(name) for name in kept]
        if len(set(axes)) < len(axes):
            raise ValueError(f"the axes are {', '.join(kept)}; give each once")
        weights = {d: np.full_like(self.velocities[d], self.spacings[d]) for d in range(3) if d not in axes}
        return self._contract(weights).transpose([sorted(axes).index(axis) for axis in axes])

    def _contract(self, weights: dict[int, Array]) -> Array:
        """Sums over the axes that have weights."""
        values = np.ones(1)
        for axis, core in enumerate(self.cores):
            values = np.tensordot(values, np.tensordot(core, weights[axis], (1, 0)) if axis in weights else core, 1)
        return values[..., 0]


class Checkpoint:
    """`time`, the `cells` along each axis, and the kinetic `species`' names, which a Simulation's file lacks."""

    def __init__(self, path: str | Path) -> None:
        with open(path, "rb") as file:  # NetCDF misreads some paths, such as those with a backslash
            alias = Path(f"/dev/fd/{file.fileno()}")
            self._file = netCDF4.Dataset(alias if alias.exists() else path)
        self._file.set_auto_mask(False)
        version = getattr(self._file, "format_version", None)
        if getattr(self._file, "title", "") != "ttkin checkpoint" or version not in (1, 2):
            self.close()
            raise ValueError(f"{path} is no ttkin checkpoint of format 1 or 2; give a run's checkpoint.nc")
        self._path = path
        self.time = float(self._file["time"][...])
        self.cells = tuple(int(self._file.getncattr(f"{x}_cells")) for x in "xyz"[:int(self._file.space_dimensions)])
        self.species: list[str] = self._file.species.split(",") if version == 2 else []

    def close(self) -> None:
        self._file.close()

    def __enter__(self) -> "Checkpoint":
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def distribution(self, cell: int | Sequence[int] = 0, species: str | None = None) -> Distribution:
        """The cell is its number, which is its row in moments.csv, or its index along each axis."""
        suffix, number = self._suffix(species), self._number(cell)
        r1, r2, offset = (int(self._file[name + suffix][number]) for name in ("rank1", "rank2", "offset"))
        cores: list[Array] = []
        for name, left, right in zip(AXES, (1, r1, r2), (r1, r2, 1)):
            size = len(self._file[name + suffix])
            values = np.array(self._file["cores" + suffix][offset:offset + left * size * right], dtype=float)
            # A file that was cut short reads as zeros, which the orthonormal cores never are.
            if len(values) != left * size * right or not np.isfinite(values).all() or (cores and not values.any()):
                raise ValueError(f"{self._path} has impossible values in cell {number}; use an undamaged checkpoint")
            cores.append(values.reshape(right, left, size).transpose(1, 2, 0))
            offset += len(values)
        return Distribution(cores, [self._file.getncattr(f"{name}_bounds{suffix}") for name in AXES])

    def _suffix(self, species: str | None) -> str:
        if species is None and len(self.species) <= 1:
            return "".join(f"_{name}" for name in self.species)
        if species not in self.species:
            remedy = f"give one of {', '.join(self.species)}" if self.species else "this run has one, so leave it out"
            raise ValueError(f"the species is {species!r}; {remedy}")
        return f"_{species}"

    def _number(self, cell: int | Sequence[int]) -> int:
        indices = np.atleast_1d(cell)
        shape = self.cells if len(indices) > 1 else (int(np.prod(self.cells)),)
        if indices.dtype.kind not in "iu" or len(indices) != len(shape) or not all((0 <= indices) & (indices < shape)):
            raise ValueError(f"the cell is {cell}; give a whole number below {np.prod(self.cells)}, "
                             f"or indices below {self.cells}")
        return int(np.ravel_multi_index(tuple(indices), shape, order="F"))
