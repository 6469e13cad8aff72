"""The units on a picture's labels. Only a case in SI has any."""

from dataclasses import dataclass

ELECTRONVOLT = 1.602176634e-19
BOLTZMANN = 1.380649e-23

SI = {"length": "m", "time": "s", "density": "m$^{-3}$", "velocity": "m/s", "potential": "V", "E": "V/m", "B": "T",
      "marginal": "s/m$^4$"}


@dataclass(frozen=True)
class Units:
    is_si: bool = False
    has_charges: bool = False
    dimensions: int = 0

    def of(self, quantity: str) -> str:
        """A total is per unit of each axis that the case lacks."""
        if not self.is_si:
            return ""
        if quantity == "temperature":
            return "eV" if self.has_charges else "K"
        if quantity == "energy":
            return ["J/m$^3$", "J/m$^2$", "J/m", "J"][self.dimensions]
        if quantity == "particles":
            return ["m$^{-3}$", "m$^{-2}$", "m$^{-1}$", ""][self.dimensions]
        return SI[quantity]

    def label(self, text: str, quantity: str) -> str:
        unit = self.of(quantity)
        return f"{text} ({unit})" if unit else text

    def of_column(self, text: str, column: str) -> str:
        """The label of a column of moments.csv or fields.csv."""
        kind = column.rstrip("123")
        return self.label(text, "velocity" if kind == "u" else kind)

    def axis(self, name: str) -> str:
        return self.label(f"${name}$", "time" if name == "t" else "velocity" if name == "v_1" else "length")

    def at(self, time: float, digits: int = 6) -> str:
        return f"t = {time:.{digits}g} {self.of('time')}".rstrip()

    def size(self, column: str) -> float:
        """Of the unit that a column is drawn in. The files have temperatures in joules."""
        if column != "temperature" or not self.is_si:
            return 1.0
        return ELECTRONVOLT if self.has_charges else BOLTZMANN


NO_UNITS = Units()
