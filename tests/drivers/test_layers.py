"""The library's includes point one way."""

import re

from harness import ROOT

LIBRARY = ROOT / "include" / "ttkin"
LAYERS = [["."], ["linalg"], ["tt"], ["integrators"], ["velocity"], ["collisions"], ["space"], ["parallel"],
          ["fields"], ["solver"], ["io", "mpi"]]
HEIGHT = {folder: height for height, folders in enumerate(LAYERS) for folder in folders}


def layer_of(header):
    return (*header.parent.relative_to(LIBRARY).parts, ".")[0]


def is_old_path(header):
    return "A released path" in header.read_text()


def faults(header, text):
    """What is wrong with the includes of a header that has this text."""
    own = layer_of(header)
    for name in re.findall(r'#\s*include\s*[<"]ttkin/(\S+?)[>"]', text):
        folder = layer_of(LIBRARY / name)
        if name == "ttkin.hpp" or is_old_path(LIBRARY / name):
            yield f"{header.name} includes {name}, which is for users"
        elif folder != own and HEIGHT[folder] >= HEIGHT[own]:
            yield f"{own}/{header.name} includes {name}"
    if re.search(r'#\s*include\s*"', text):
        yield f"{header.name} has an include in quotes, whose layer is not checked"


def test_each_folder_includes_only_those_before_it():
    headers = [path for path in LIBRARY.rglob("*.hpp") if path.name != "ttkin.hpp" and not is_old_path(path)]
    assert {layer_of(path) for path in headers} == HEIGHT.keys()
    assert [fault for path in headers for fault in faults(path, path.read_text())] == []


def test_a_wrong_include_is_seen():
    assert list(faults(LIBRARY / "space" / "new.hpp", "#include <ttkin/fields/ampere.hpp>"))
    assert list(faults(LIBRARY / "io" / "new.hpp", "#include <ttkin/mpi/processes.hpp>"))
    assert list(faults(LIBRARY / "solver" / "new.hpp", "#include <ttkin/space/poisson.hpp>"))
