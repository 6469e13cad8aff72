"""Case files and profiles, from the file to the result."""

import pytest

from harness import GAS, MOMENTS, TINY

CASE = 'nx = 8\nnv = 16\nrank = [3, 3]\ndt = 0.004\nscheme = "imex"\n'
PROFILE = "x,density,u1,temperature\n0.125,1.5,0.1,1.0\n0.375,1.25,0.001,0.9\n0.625,1,-0.1,0.8\n0.875,1,0,1\n"
FROM_PROFILE = "inhomogeneous --nv 24 --rank 3 --t-end 0.02 --profile"

EITHER_FILE = {
    "byte-order mark": lambda text: text.encode("utf-8-sig"),
    "UTF-16": lambda text: text.encode("utf-16"),
    "CRLF and blank rows": lambda text: text.replace("\n", "\r\n\r\n").encode(),
    "capitals": lambda text: text.upper().encode(),
    "Fortran": lambda text: text.replace("0.004", "4.0D-3").replace("0.001", "1.0D-3").encode(),
}
TABLES = {
    "decimal commas": lambda text: text.replace(",", ";").replace(".", ",").encode(),
    "tabs": lambda text: text.replace(",", "\t").encode(),
    "title": lambda text: f"Shot 12, as measured\n\n{text}".encode(),
    "column order": lambda text: "\n".join(",".join(row.split(",")[::-1]) for row in text.split()).encode(),
}


def write(run, name, content):
    (run.home / name).write_bytes(content if isinstance(content, bytes) else content.encode())
    return name


@pytest.mark.parametrize("case", [*TINY.values(), f"{GAS} --cfl 0.3 --rank-tol 1e-6 --conservative",
                                  "two_stream --nx 8 --nv 24 --cfl 0.3 --rank-tol 1e-8 --t-end 2",
                                  "landau --dims 2 --nx 4 --nv 16 --rank 3 --t-end 0.7"])
def test_the_case_file_repeats_a_run(run, case):
    first = run(case, "first")
    again = run(f"{case.split()[0]} --config first/case.toml")
    assert again.tables == first.tables
    assert (again.folder / "case.toml").read_text() == (first.folder / "case.toml").read_text()


def test_a_folder_repeats_its_run_after_the_profile_is_gone(run):
    first = run(f"{FROM_PROFILE} {write(run, 'mine.csv', PROFILE)} --checkpoint-every 99", "first")
    tables = first.tables
    (run.home / "mine.csv").unlink()
    first.folder.rename(run.home / "moved")
    assert run("inhomogeneous --config moved/case.toml").tables == tables
    assert run("inhomogeneous --config moved/case.toml --overwrite", "moved").tables == tables
    assert run("inhomogeneous --config moved/case.toml --restart moved/checkpoint.nc").tables == tables
    (run.home / "moved" / "profile.csv").unlink()
    assert run("inhomogeneous --restart moved/checkpoint.nc").tables == tables


def test_a_restart_refuses_another_profile(run):
    run(f"{FROM_PROFILE} {write(run, 'a.csv', PROFILE)} --checkpoint-every 99", "first")
    other = write(run, "b.csv", PROFILE.replace("1.5", "1.6"))
    run.refused(f"inhomogeneous --restart first/checkpoint.nc --profile {other}", other, "contradicts")


def test_the_copy_of_a_profile_replaces_no_other_table(run):
    write(run, "profile.csv", PROFILE)
    other = write(run, "other.csv", PROFILE.replace("1.5", "1.6"))
    assert "holds another profile.csv" in run(f"{FROM_PROFILE} {other}", ".", status=2).err
    assert (run.home / "profile.csv").read_text() == PROFILE
    run(f"{FROM_PROFILE} profile.csv", ".")


def test_moments_csv_is_a_profile(run):
    first = run(f"{TINY['landau']} --nv 32", "first").table("moments")
    again = run("inhomogeneous --vmax 8 --t-end 0 --profile first/moments.csv").table("moments")
    for name in ["x", *MOMENTS]:
        assert again[name] == pytest.approx(first[name], abs=1e-10)


def test_the_command_line_overrides_the_case_file(run):
    name = write(run, "a.toml", CASE + "eta = 7\nconservative = true\n")
    overridden = run(f"inhomogeneous --eta 2 --config {name} --conservative=false")
    assert overridden.tables == run(f"{GAS} --eta 2").tables


@pytest.mark.parametrize("line, cause", [
    ("etta = 1", "unknown key 'etta'"), ("eta = -1", "eta is '-1'"), ("eta = 0,5", "eta is '0,5'"),
    ("nx = 9", "repeats nx"), ('driver = "landau"', "driver 'landau'"), ("config = 'b.toml'", "but for config")])
def test_a_bad_line_of_a_case_file_is_named(run, line, cause):
    run.refused(f"inhomogeneous --config {write(run, 'a.toml', CASE + line)}", "a.toml", "line 6", cause)


@pytest.mark.parametrize("habit", EITHER_FILE)
def test_untidy_case_files(run, habit):
    name = write(run, "a.toml", EITHER_FILE[habit](CASE))
    assert run(f"inhomogeneous --config {name}").tables == run(GAS).tables


@pytest.mark.parametrize("habit", [*EITHER_FILE, *TABLES])
def test_untidy_profiles(run, habit):
    untidy, clean = write(run, "a.csv", (EITHER_FILE | TABLES)[habit](PROFILE)), write(run, "b.csv", PROFILE)
    assert run(f"{FROM_PROFILE} {untidy}").tables == run(f"{FROM_PROFILE} {clean}").tables


@pytest.mark.parametrize("good, bad, cause", [
    ("1.25", "-1.25", "density is '-1.25'"), (",0.9", ",0", "temperature is '0'"),
    ("0.001", "nan", "u1 is 'nan'"), (",0.9", "", "'0.375,1.25,0.001' has 3"),
    *(("0.375", error, f"starts with '{error}'") for error in ("#SPILL!", "#NV", "########", "#ЗНАЧ!"))])
def test_a_bad_row_of_a_profile_is_named(run, good, bad, cause):
    run.refused(f"{FROM_PROFILE} {write(run, 'a.csv', PROFILE.replace(good, bad))}", "line 3", cause)


def test_nx_must_match_the_profile(run):
    run.refused(f"{FROM_PROFILE} {write(run, 'a.csv', PROFILE)} --nx 5", "--nx", "4 rows")
