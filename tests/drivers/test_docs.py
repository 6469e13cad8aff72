"""The docs quote programs that are compiled, and point to files that exist."""

import re
from pathlib import Path

import pytest

CHECKOUT = Path(__file__).resolve().parents[2]
PAGES = [CHECKOUT / "README.md", *sorted((CHECKOUT / "docs").glob("*.md"))]


@pytest.mark.parametrize("page", ["README.md", "docs/tutorial.md", "docs/development.md"])
def test_quoted_code_is_in_a_compiled_file(page):
    files = [*(CHECKOUT / "examples" / "tutorial").iterdir(), CHECKOUT / "examples" / "own_solver.cpp",
             CHECKOUT / "examples" / "cases" / "discharge.toml", CHECKOUT / "tests" / "example" / "heat_bath.hpp",
             CHECKOUT / "tests" / "unit" / "heat_bath_test.cpp"]
    sources = [" ".join(file.read_text().split()) for file in files if file.is_file()]
    blocks = re.findall(r"```(?:cpp|cmake|toml)\n(.*?)```", (CHECKOUT / page).read_text(), re.DOTALL)
    assert blocks
    for block in blocks:
        assert any(" ".join(block.split()) in source for source in sources), block


def test_examples_use_no_constant_that_standard_cpp_lacks():
    files = [*PAGES, *(CHECKOUT / "examples").rglob("*.[ch]pp")]
    assert [file.name for file in files if re.search(r"\bM_(PI|E|SQRT|LN|LOG|[12]_)", file.read_text())] == []


def prose(page):  # in code, "](" belongs to a lambda
    return re.sub(r"```.*?```|`[^`\n]*`", "", page.read_text(), flags=re.DOTALL)


def test_links_lead_to_files():
    links = [(page, link) for page in PAGES for link in re.findall(r"\]\((?!http)([^)#]+)", prose(page))]
    assert links
    assert [(page.name, link) for page, link in links if not (page.parent / link).exists()] == []


def test_links_lead_to_headings():
    def anchors(page):
        return {re.sub(r"[^\w -]", "", title).lower().replace(" ", "-")
                for title in re.findall(r"^#+ (.*)", page.read_text(), re.MULTILINE)}

    links = [(page.parent / name if name else page, anchor)
             for page in PAGES for name, anchor in re.findall(r"\]\(([\w./-]*)#([^)]+)\)", page.read_text())]
    assert links
    assert [(page.name, anchor) for page, anchor in links if anchor not in anchors(page)] == []
