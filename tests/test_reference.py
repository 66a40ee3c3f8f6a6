"""Every public name is documented, and the pages that list names are true."""

import doctest
import inspect
import re

import pytest
import sympy

import alakazam
from tests import reference

DOCS = reference.PAGE.parent
PAGES = [DOCS.parent / "README.md", *sorted(DOCS.glob("*.md"))]


def quoted(text):
    return re.findall(r"`(\w+)", text)


def test_every_public_object_has_an_example():
    finder = doctest.DocTestParser()
    assert [value for value in reference.public_objects() if not finder.get_examples(value.__doc__ or "")] == []


def test_the_reference_is_complete_and_up_to_date():
    text = reference.PAGE.read_text("utf-8")
    assert text == reference.updated_page(), "run: make reference"
    assert set(alakazam.__all__) <= set(quoted(text))


def test_the_names_that_shadow_sympys():
    listed = re.search(r"shadows these:(.*?)\.", reference.PAGE.read_text("utf-8"), re.DOTALL)[1]
    assert set(quoted(listed)) == set(alakazam.__all__) & set(sympy.__all__)


def test_the_listed_attributes_exist(example_names):
    μ, ν, x, st = (example_names[name] for name in ("μ", "ν", "x", "st"))
    A, M = alakazam.Tensor("A", μ), alakazam.Mat("M")
    examples = {
        "Any expression": A + alakazam.Tensor("B", μ),
        "A product": A * M,
        "A tensor": A,
        "A matrix": M,
        "A metric, delta or epsilon": alakazam.Metric(μ, ν),
        "An operator": alakazam.Operator("O")(A),
        "A derivative": alakazam.PartialDerivative("∂", μ, wrt=x),
        "A Lie bracket": alakazam.Lie(M, M),
        "An index": μ,
        "An index set": st,
        "An algebra": alakazam.SUAlgebra(3),
        "A tableau": alakazam.YoungTableau([2, 1]),
    }
    for kind, value in examples.items():
        row = re.search(rf"^\| {kind} \|(.*)", reference.PAGE.read_text("utf-8"), re.MULTILINE)[1]
        assert [name for name in quoted(row) if not hasattr(value, name)] == []


def test_the_functions_named_for_julias_exist():
    rows = re.findall(r"^\|.*?\|(.*?)\|$", (DOCS / "julia.md").read_text("utf-8"), re.MULTILINE)
    called = {name for row in rows for name in re.findall(r"`(\w+)\(", row)}
    assert len(called) > 20
    assert [name for name in called if not callable(inspect.getattr_static(alakazam, name, None))] == []


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    prose = re.sub(r"```.*?```|`[^`\n]*`", "", page.read_text("utf-8"), flags=re.DOTALL)
    for path, anchor in re.findall(r"\]\((?!https?:)([\w./-]*)(?:#([\w-]+))?\)", prose):
        target = page.parent / path if path else page
        assert target.exists(), path
        if anchor:
            headings = re.findall(r"^#+ (.*)", target.read_text("utf-8"), re.MULTILINE)
            assert anchor in [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings]


def test_every_page_and_tutorial_is_listed():
    tutorials = DOCS.parent / "notebooks"
    in_index = re.findall(r"\((\w+\.ipynb)\)", (tutorials / "index.ipynb").read_text("utf-8"))
    assert sorted([*in_index, "index.ipynb"]) == sorted(path.name for path in tutorials.glob("*.ipynb"))
    in_readme = re.findall(r"\(docs/([\w-]+\.md)", PAGES[0].read_text("utf-8"))
    assert set(in_readme) == {path.name for path in DOCS.glob("*.md")}
