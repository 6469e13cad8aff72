"""The runs whose results by the released drivers are kept in tests/data/release*, and how results are read."""

import csv
import json
from pathlib import Path
from typing import Any

import xarray

STORE = Path(__file__).resolve().parents[1] / "data" / "release"
SECOND_STORE = STORE.with_name("release2")
CASES = Path(__file__).resolve().with_name("cases")

# Every run is stable, and its step is given or resolves the plasma frequency, so no later bound should move it.
# The ranks are 1, 2 or ample: in between, rounding picks a spare direction, and the truncation error depends on it.
GAS = "inhomogeneous --nx 8 --nv 16 --rank 2 --dt 0.004 --t-end 0.05"
PLASMA = "landau --nx 8 --nv 16 --vmax 6.5 --rank 3 --amplitude 0.1 --eta 0.5 --t-end 0.5"
TUBE = "shock_tube --nx 10 --nv 20 --vmax 6 --rank 9 --t-end 0.04"
ONE_CELL = {
    "homogeneous": "homogeneous --nv 32 --t-end 0.1",
    "heat": "heat --nv 48 --t-end 0.05",
    "relaxation": "relaxation --nv 24 --rank 6 --dt 0.01 --t-end 0.1 --history-every 2",
}
SPATIAL = {
    "inhomogeneous": GAS,
    "landau": PLASMA,
    "two_stream": "two_stream --nx 8 --nv 24 --rank 2 --eta 0.01 --dt 0.1 --t-end 2 --history-every 4",
    "shock_tube": TUBE,
    "couette": "couette --nx 6 --nv 16 --rank 7 --t-end 0.1",
    "vortex": "vortex --nx 4 --nv 14 --rank 8 --t-end 0.2",
}
SCHEMES = ["imex", "split", "split2"]

RUNS = {
    **{f"{name}_{scheme}": f"{command} --scheme {scheme}"
       for name, command in {**ONE_CELL, **SPATIAL}.items() for scheme in SCHEMES},
    "shock_tube_imex": f"{TUBE} --scheme imex --eta 100",  # its mass error grows with eta
    "conservative": f"{GAS} --conservative",
    "stiff": f"{GAS} --eta 1e6",
    "chang_cooper": f"{GAS} --flux chang-cooper",
    "courant_number": "inhomogeneous --nx 8 --nv 16 --rank 9,7 --cfl 0.3 --t-end 0.05",
    "limited": f"{GAS} --transport limited",
    "upwind3": f"{PLASMA} --scheme split2 --transport upwind3",
    "no_field": f"{PLASMA} --field none",
    "ampere_conservative": f"{PLASMA} --conservative",
    **{f"poisson_{scheme}": f"{PLASMA} --field poisson --scheme {scheme}" for scheme in SCHEMES},
    **{f"adaptive_{scheme}": f"{GAS} --rank 10 --rank-tol 1e-8 --scheme {scheme}" for scheme in SCHEMES},
    **{boundary: f"{TUBE} --boundary {boundary} --eta 10 --left 1,-0.3,0.2,0,1"
       for boundary in ["inflow", "specular", "diffuse"]},
    "heat_variation": "heat --nv 48 --t-end 0.05 --variation 1",
    "top_hat": "relaxation --nv 24 --rank 2 --shape top-hat --t-end 0.05",
    "damping_rate": "landau --nx 12 --nv 40 --vmax 6 --rank 1 --scheme split2 --transport upwind3 --dt 0.1 "
                    "--t-end 10 --history-every 2",
    "landau_2d": "landau --dims 2 --nx 4 --nv 14 --rank 8 --amplitude 0.1 --eta 0.5 --scheme split2 --dt 0.05 "
                 "--t-end 0.3",
    "landau_3d": "landau --dims 3 --nx 3 --nv 12 --rank 1 --amplitude 0.1 --dt 0.05 --t-end 0.15",
}

# name: (command, the end time of the stored files, that of the unbroken run). "field" alone ends on a whole step.
RESTARTS = {
    "profile": ("inhomogeneous --profile table.csv --nv 16 --rank 2 --snapshot-every 0.004", 0.0065, 0.012),
    "adaptive": ("inhomogeneous --nx 4 --nv 16 --rank 10 --rank-tol 1e-8 --scheme split2 --dt 0.004 "
                 "--snapshot-every 0.02", 0.03, 0.05),
    "walls": ("couette --nx 4 --nv 16 --rank 7 --snapshot-every 0.04", 0.05, 0.1),
    "2d": ("landau --dims 2 --nx 3 --nv 12 --rank 10,4 --amplitude 0.1 --eta 0.5 --scheme split --dt 0.05 "
           "--snapshot-every 0.2", 0.22, 0.4),
    "field": ("two_stream --nx 6 --nv 24 --rank 2 --eta 0.01 --amplitude 0.05 --dt 0.0625 --snapshot-every 0.5",
              0.75, 1.5),
    "warning": ("inhomogeneous --nx 6 --nv 12 --vmax 3.5 --rank 2 --scheme split --dt 0.005 --snapshot-every 0.02",
                0.022, 0.05),
}
RESTART_FLAGS = "--history-every 3 --checkpoint-every 1000"
PROFILE = """# A box that is not [0, 1]
x,density,u1,u2,temperature
1.1,1.0,0.1,0.0,1.0
1.3,1.2,0.0,0.2,0.9
1.5,0.9,-0.1,0.1,1.1
1.7,0.7,0.0,-0.1,1.2
1.9,0.8,0.2,0.0,1.0
"""

# The second release's `simulate`, on the files of CASES.
# name: (the end time of the stored files, that of the unbroken run, the edit of the case for --start-from)
SIMULATIONS = {
    "sheath": (0.055, 0.1, ("cells = 6", "cells = 9")),
    "ampere": (0.3, 0.6, ("cells = 6", "cells = 12")),
    "maxwell": (0.1, 0.2, ("cells = 16", "cells = 24")),
    "coulomb": (0.05, 0.1, ("points = 20", "points = 24")),
    "channel": (0.022, 0.05, ("max = 2.5, points = 12", "max = 3, points = 16")),
    "ampere_source": (0.1, 0.2, ("cells = 6", "cells = 8")),
    "maxwell_walls": (0.1, 0.2, ("cells = 8", "cells = 16")),
}
# That release broke Gauss's law in these. Their files must go on, but their results are not kept.
CORRECTED = {"ampere_source", "maxwell_walls"}
# It also broke that law where it carried a stepped field over to other cells.
CORRECTED_STARTS = CORRECTED | {"ampere", "maxwell"}


def edited_case(name: str) -> str:
    text = (CASES / f"{name}.toml").read_text()
    old, new = SIMULATIONS[name][2]
    assert old in text
    return text.replace(old, new)


# They tell of the build, the files' places or the wording, not of the result.
UNCOMPARED = {"version", "seconds_stepping", "warnings", "output", "overwrite", "config", "restart", "profile",
              "start_from", "case", "gauss_error"}


def read_table(path: Path) -> dict[str, list[Any]]:
    with path.open() as file:
        names, *rows = csv.reader(file)
    return {name: [row[i] if name in ("side", "species") else float(row[i]) for row in rows]
            for i, name in enumerate(names)}


def read_results(folder: Path) -> dict[str, Any]:
    """A run's summary, and the columns of its tables and variables of its snapshots, by file."""
    summary = json.loads((folder / "summary.json").read_text())
    results = {"summary": {key: value for key, value in summary.items() if key not in UNCOMPARED}}
    for path in sorted(set(folder.glob("*.csv")) - {folder / "profile.csv"}):
        results[path.stem] = read_table(path)
    if (folder / "snapshots.nc").exists():
        snapshots = xarray.load_dataset(folder / "snapshots.nc")
        results["snapshots"] = {f"{name}{data.dims}": data.values.ravel().tolist()
                                for name, data in snapshots.variables.items()}
    return results
