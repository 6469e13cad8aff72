"""A species' name stands in tables, and in the names of files, variables and attributes."""

import io

import netCDF4
import pandas
import pytest

from cases import BOUNDED, command, needs_simulate, replaced, warnings_with

pytestmark = needs_simulate

MISREAD = {"a missing value": ["NA", "nan", "NaN", "NULL", "None"], "a truth value": ["True", "FALSE"],
           "a number": ["12", "1e5", "1E-5", "2d3", "inf", "Infinity", "0x1F"],
           "a date": ["1-2", "2024-01-31", "MAR1", "Sept-2", "1-Dec"]}
PLAIN = ["Na", "Na+", "N2", "3He", "4He2+", "e-", "e5", "D", "T", "Ar", "May", "marker1", "1-ion", "2e", "infalling"]


def with_names(run, names):
    species = "".join(f'[[species]]\nname = "{name}"\ngrid = {{ max = 6, points = 12 }}\nmaxwellian = {{}}\n'
                      for name in names)
    return run(command(run, f"t-end = 0\n{species}"))


@pytest.mark.parametrize("name, kind", [(name, kind) for kind, names in MISREAD.items() for name in names])
def test_a_name_that_readers_mistake_draws_a_warning(run, name, kind):
    assert len(warnings_with(with_names(run, [name]), "line 3", name, kind)) == 1


def test_a_name_that_stays_a_text_draws_none(run):
    for start in range(0, len(PLAIN), 5):
        assert not with_names(run, PLAIN[start:start + 5]).summary["warnings"]
    assert [pandas.read_csv(io.StringIO(f"species\n{name}\n")).species[0] for name in PLAIN] == PLAIN


def test_no_name_takes_the_place_of_the_projects_own(run):
    def stored(name):
        flags = "--t-end 0.01 --rank-tol 1e-5 --step-ends 0.005 --snapshot-every 1 --checkpoint-every 9"
        folder = run(command(run, replaced(BOUNDED, "H+", name), f"{flags} --estimate-error=false")).folder
        found = {("files", path.stem): "" for path in folder.iterdir()}
        for file in ("snapshots.nc", "checkpoint.nc"):
            with netCDF4.Dataset(folder / file) as data:
                found.update({(file, key): str(data.getncattr(key)) for key in data.ncattrs()})
                found.update({(f"{file} arrays", key): "" for key in [*data.variables, *data.dimensions]})
        return found

    usual = stored("ion")
    stems = [(place, key.removesuffix("ion")) for place, key in usual if key.endswith("_ion")]
    rivals = {key.removeprefix(stem): (place, key) for place, key in usual for where, stem in stems
              if where == place and key.startswith(stem) and not key.endswith(("_ion", "_e-"))}
    assert "tol" in rivals
    for name, own in rivals.items():
        found = stored(name)
        assert len(found) == len(usual) and found[own] == usual[own], name
