"""Reads a run's folder, which the driver may still be writing."""

import json
import re
import shlex
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
from numpy.typing import NDArray

from .units import Units

Array = NDArray[np.float64]
Table = dict[str, Array]

MOMENTS = ["density", "u1", "u2", "u3", "temperature"]


class UnusableRun(Exception):
    """The folder does not hold what was asked for."""


def read_lines(path: Path) -> list[str]:
    """A last row without a line end is torn."""
    return path.read_text(encoding="utf-8-sig", errors="replace").split("\n")[:-1]


def read_table(path: Path) -> Table:
    """A CSV file's columns by name; empty if it has no rows."""
    lines = read_lines(path)
    if len(lines) < 2:
        return {}
    names = lines[0].split(",")
    rows = np.empty((len(lines) - 1, len(names)))
    for i, line in enumerate(lines[1:]):
        try:
            rows[i] = np.array(line.split(","), dtype=float).reshape(len(names))
        except ValueError:
            raise UnusableRun(f"{path}, line {i + 2}: it is not a row of {len(names)} numbers") from None
    return dict(zip(names, rows.T))


def read_walls(path: Path) -> dict[tuple[str, str], Table]:
    """The columns of numbers, by side and species."""
    header, *lines = read_lines(path) or [""]
    names = ["t", *header.split(",")[3:]]
    rows: dict[tuple[str, str], list[Array]] = {}
    for i, line in enumerate(lines):
        try:
            time, side, species, *values = line.split(",")
            rows.setdefault((side, species), []).append(np.array([time, *values], dtype=float).reshape(len(names)))
        except ValueError:
            raise UnusableRun(f"{path}, line {i + 2}: it is not a row of {header}") from None
    return {key: dict(zip(names, np.transpose(values))) for key, values in rows.items()}


@dataclass(frozen=True)
class Species:
    name: str
    mass: float
    is_kinetic: bool = True
    charge: float = 0


@dataclass(frozen=True)
class Fields:
    """Values by cell at one time. The arrays' last index is x."""

    time: float
    axes: Table
    values: Table

    @staticmethod
    def from_table(table: Table, at: float) -> "Fields":
        axes = {name: np.unique(table[name]) for name in "xyz" if name in table}
        shape = [len(axis) for axis in reversed(axes.values())]
        if np.prod(shape) != len(table["x"]):
            raise UnusableRun("moments.csv does not have one row for each cell of a box")
        return Fields(at, axes, {name: table[name].reshape(shape) for name in table if name not in axes})


@dataclass(frozen=True)
class Snapshots:
    times: Array
    v1: Array
    marginal: Array  # by time, x and v1
    last: Fields


def _plain_name(descriptor: int, path: Path) -> Path:
    alias = Path(f"/dev/fd/{descriptor}")
    return alias if alias.exists() else path


def read_snapshots(path: Path, suffix: str) -> Snapshots:
    import netCDF4

    try:
        # NetCDF takes some paths for URLs or Windows's, and netCDF4 refuses those that are not UTF-8.
        with open(path, "rb") as file, netCDF4.Dataset(_plain_name(file.fileno(), path)) as data:
            data.set_auto_mask(False)
            times = data["time"][:]
            axes = {name: data[name][:] for name in "xyz" if name in data.variables}
            last = Fields(times[-1], axes, {name: data[name + suffix][-1] for name in MOMENTS})
            return Snapshots(times, data["v1" + suffix][:], data["marginal" + suffix][:], last)
    except (OSError, RuntimeError, IndexError) as error:
        raise UnusableRun(f"{path} cannot be read: {error}") from None


def _suffix(species: str) -> str:
    return f"_{species}" if species else ""


class Run:
    """`notes` collects what could not be read and was left out."""

    def __init__(self, folder: Path) -> None:
        self.folder = folder
        self.notes: list[str] = []
        if not folder.is_dir():
            raise UnusableRun(f"{folder} is not a folder; give the one that a driver wrote")
        case = folder / "case.toml"
        self._case_text = case.read_text(encoding="utf-8", errors="replace") if case.is_file() else ""
        flags = self._case_text.partition("\n[")[0]
        self.case: dict[str, str] = dict(re.findall(r'^([\w-]+) = "?(.*?)"?$', flags, re.MULTILINE))
        if "driver" not in self.case:
            inside = sorted(path.parent for path in folder.glob("*/case.toml"))
            remedy = f"try {shlex.quote(str(inside[-1]))}" if inside else "give the folder that a driver wrote"
            raise UnusableRun(f"{folder} holds no run: it has no case.toml that names a driver; {remedy}")
        self.driver = self.case["driver"]
        self._snapshots: dict[str, Snapshots | None] = {}

    def number(self, flag: str) -> float:
        """A flag's value, such as `eta` or `t-end`."""
        return float(self.case[flag])

    def table(self, name: str) -> Table:
        """NAME.csv; empty if there is none."""
        path = self.folder / f"{name}.csv"
        return read_table(path) if path.is_file() else {}

    @cached_property
    def history(self) -> Table:
        return self.table("history")

    @cached_property
    def summary(self) -> dict[str, Any]:
        """Empty until the run has ended."""
        path = self.folder / "summary.json"
        try:
            return dict(json.loads(path.read_bytes())) if path.is_file() else {}
        except (ValueError, TypeError) as error:
            raise UnusableRun(f"{path} cannot be read: {error}") from None

    @cached_property
    def species(self) -> list[Species]:
        """Those of `simulate`. case.toml may give a mass as a formula, so the driver notes its value."""
        found = re.findall(r"^# species ([\w+-]+) has mass ([\d.e+-]+)$", self._case_text, re.MULTILINE)
        notes = re.findall(r"^# species ([\w+-]+) is (\w+), with charge ([\d.e+-]+)$", self._case_text, re.MULTILINE)
        more = {name: (model == "kinetic", float(charge)) for name, model, charge in notes}
        return [Species(name, float(mass), *more.get(name, (True, 0.0))) for name, mass in found]

    @cached_property
    def units(self) -> Units:
        axes = re.findall(r"^# axis ", self._case_text, re.MULTILINE) if "\n[space" in self._case_text else []
        return Units(self.case.get("units") == "SI", any(kind.charge for kind in self.species), len(axes))

    def edges(self, axis: str, centres: Array) -> Array:
        """Of equal cells. A single centre does not tell the width, so `simulate` notes the ends in case.toml."""
        if len(centres) > 1:
            half = (centres[1] - centres[0]) / 2
            return np.append(centres - half, centres[-1] + half)
        noted = re.search(rf"^# axis {axis} runs from (\S+) to (\S+)$", self._case_text, re.MULTILINE)
        if noted:
            return np.array(noted.groups(), dtype=float)
        half = abs(centres[0]) or 0.5
        return np.array([centres[0] - half, centres[0] + half])

    @cached_property
    def walls(self) -> dict[tuple[str, str], Table]:
        path = self.folder / "walls.csv"
        return read_walls(path) if path.is_file() else {}

    def snapshots_of(self, species: str) -> Snapshots | None:
        """The one species of the other drivers has no name. Only a kinetic one has snapshots."""
        if any(kind.name == species and not kind.is_kinetic for kind in self.species):
            return None
        if species not in self._snapshots:
            self._snapshots[species] = self._read_snapshots(_suffix(species))
        return self._snapshots[species]

    def _read_snapshots(self, suffix: str) -> Snapshots | None:
        path = self.folder / "snapshots.nc"
        try:
            return read_snapshots(path, suffix) if path.is_file() else None
        except ImportError:
            note = f"{path} is left out: it needs netCDF4 (apt install python3-netcdf4)"
        except UnusableRun as error:
            note = str(error)
        if note not in self.notes:
            self.notes.append(note)
        return None

    def fields_of(self, species: str) -> Fields | None:
        """The table of moments or, until there is one, the last snapshot."""
        if table := self.table("moments" + _suffix(species)):
            return Fields.from_table(table, self.time)
        snapshots = self.snapshots_of(species)
        return snapshots.last if snapshots else None

    @property
    def snapshots(self) -> Snapshots | None:
        return self.snapshots_of("")

    @cached_property
    def fields(self) -> Fields | None:
        return self.fields_of("")

    @cached_property
    def electromagnetic(self) -> Fields | None:
        table = self.table("fields")
        return Fields.from_table(table, self.time) if table else None

    @property
    def time(self) -> float:
        return float(self.history["t"][-1]) if self.history else 0.0

    def title_of(self, species: str) -> str:
        return f"{self.title}: {species}" if species else self.title

    @property
    def title(self) -> str:
        status = self.summary.get("status", "unfinished")
        remark = "" if status == "done" else f" ({status})"
        collisions = "" if self.driver == "simulate" else f", η = {self.number('eta'):g}"
        return f"{self.driver}, {self.case.get('scheme', '')}{collisions}{remark}"
