"""A bad file gets an error that names the cause, and changes nothing."""

import copy
import json
import random
import sys
from contextlib import suppress

import pytest
import sympy

import alakazam as ak
from tests.storage.samples import edited, everything


@pytest.fixture(scope="module")
def text():
    with ak.Workspace():
        return ak.to_json(everything())


def refused(text, cause, error=ak.InvalidFile):
    before = ak.get_global_values()
    with pytest.raises(error, match=cause):
        ak.from_json(text)
    assert ak.get_global_values() == before


def holding(text, value):
    return edited(text, lambda document: document.update(value=value))


def test_truncated_anywhere(text):
    for length in range(1, len(text) - 1, 97):
        refused(text[:length], "truncated")


@pytest.mark.parametrize(
    ("old", "new", "cause"),
    [
        ('"-1/4"', '"1/4"', "edited"),
        ('"dimension": 4', '"dimension": 5', "edited"),
        ('"checksum"', '"check"', "edited"),
        ('"version": 1', '"version": 2', "too new"),
        ('"version": 1', '"version": true', "version must be"),
        ('"version": 1', '"version": 1, "version": 1', "twice"),
        ('"version": 1', '"version": NaN', "not a finite number"),
        ('"version": 1', '"version" 1', r"not valid JSON.*line 3"),
        ('"alakazam"', '"other"', "not written by Alakazam"),
    ],
)
def test_edited(text, old, new, cause):
    assert old in text
    refused(text.replace(old, new, 1), cause)


def test_an_edit_on_purpose_is_read(text):
    loaded = ak.from_json(edited(text.replace('"-1/4"', '"3/4"'), lambda document: None))
    assert loaded["maxwell"].coefficients[0] == sympy.Rational(3, 4)


@pytest.mark.parametrize(
    ("terms", "cause"),
    [
        ([[1, "A _μ", "A _μ"]], "twice as a lower"),
        ([[1, "A _μ", "A ^μ", "A _μ"]], "more than twice"),
        ([[1, "F _μ ^μ", "F _μ ^μ"]], "more than twice"),
        ([[1, "A _μ"], [1, "A ^μ"]], "free indices"),
        ([[1, "A _α", "c ^α"]], "two different declarations|one in"),
        ([[1, "A _μ _ν"]], "1 slots"),
        ([[1, "A _α:weyl"]], "takes an index of spacetime"),
        ([[1, "A _4"]], "run from 0 to 3"),
        ([[1, "A μ"]], "not an index"),
        ([[1, "A _a{"]], "cannot name an index"),
        ([[1, "A _a:?"]], "not a wildcard"),
        ([[1, "nothing"]], "not among"),
        ([[1, "η ^μ _ν"]], "at one level"),
        ([[1, "δ _μ ^ν"]], "upper index first"),
        ([[1, ["A _μ", [[1, "φ"]]]]], "not an operator"),
        ([[1, ["∂ _μ", [[1, "A _μ", "A ^μ"]]]]], "summed inside"),
        ([[1, "A _ν", ["∂ _μ", [[1, "A _ν", "A ^ν"]]]]], "summed inside"),
        ([[1, ["Lie", [[1, "X _μ", "X ^μ"]], [[1, "P _μ", "P ^μ"]]]]], "summed inside"),
        ([[1, ["∂ _μ", [[1, "A _μ"]]]]], "twice as a lower"),
        ([[1, ["∂ _μ", []]]], "acts on zero"),
        ([[1, ["∂ _μ", [[1, "φ"], [1, "χ"]]]]], "bosonic and fermionic"),
        ([[1, ["Lie", [[1, "M"]]]]], "2 operands"),
        ([[1, "Tr"]], "1 operands"),
        ([[1, ["function", [[1, "A _μ"]]]]], "free indices"),
        ([[1, ["function", [[1, "M"]]]]], "commuting scalar"),
        ([[]], "a term is a list"),
        ([["1/0"]], "divides by zero"),
        ([[0.5]], "not an exact number"),
        ([[True]], "not an exact number"),
        ([[["Pow", 0, -1]]], "not finite"),
        ([[["oo"]]], "not finite"),
        ([[["Lt", 1, 2]]], "not a number or a formula"),
        ([[["Symbol", "q", {"commutative": False}]]], "does not commute"),
        ([[["Function", ["f", {"eval": True}], 1]]], "not an assumption"),
    ],
)
def test_broken_invariants(text, terms, cause):
    refused(holding(text, {"sum": terms}), cause, ak.AlakazamError)


@pytest.mark.parametrize(
    ("key", "changes", "cause"),
    [
        ("η", {"tableaux": []}, "lacks a symmetry"),
        ("F", {"tableaux": [[[1], [3]]]}, "names slot 3"),
        ("χ", {"grading": "bosonic"}, "grading"),
        ("M", {"spaces": []}, "matrix spaces"),
        ("∂", {"depends": []}, "no coordinate"),
        ("Tr", {"parameters": []}, "wrong parameters"),
        ("function", {"parameters": ["x"]}, "wrong parameters"),
        ("γ5", {"parameters": []}, "malformed"),
        ("φ", {"parameters": [{"head": "φ"}]}, "in terms of itself"),
        ("φ", {"parameters": [[]]}, "cannot be a key"),
        ("φ", {"type": "Workspace"}, "not a kind of"),
        ("φ", {"type": "Hologram"}, "newer one"),
        ("φ", {"colour": "red"}, "unknown field"),
        ("c", {"type": {"name": "Phantom", "bases": ["Mat"]}}, r"class Phantom\(Mat\).*define or import"),
        ("c", {"type": {"name": "Ghost", "bases": ["Mat"]}}, "builds on TensorBase"),
    ],
)
def test_broken_definitions(text, key, changes, cause):
    refused(edited(text, lambda document: document["tensors"][key].update(changes)), cause)


def test_rival_declarations_in_one_product(text):
    def change(document):
        document["tensors"]["rival"] = document["tensors"]["φ"] | {"field": "complex"}
        document["value"] = {"product": ["φ", "rival"]}

    refused(edited(text, change), "two different declarations", ak.DeclarationConflict)


@pytest.mark.parametrize(
    "table",
    ["indices", "tensors", "metrics", "sort_order", "macros", "commutators", "matrix_rules", "actions", "covariants"],
)
def test_broken_tables(text, table):
    refused(edited(text, lambda document: document["header"].update({table: [["μ", "ν"]]})), "does not belong")


def test_nothing_that_a_file_names_is_imported_or_run(text, tmp_path, monkeypatch):
    marker = tmp_path / "ran"
    code = f"open({str(marker)!r}, 'w').close()"
    (tmp_path / "planted.py").write_text(code)
    monkeypatch.syspath_prepend(tmp_path)
    planted = {"name": "Planted", "bases": ["Tensor"], "defined_in": "planted.Planted"}
    for value in (
        {"sympy": code},
        {"sympy": ["sin", code]},
        {"sympy": ["sympify", code]},
        {"sympy": ["Function", ["f"], code]},
        {"matrix": {"shape": [1, 1], "entries": [code]}},
        {"class": planted},
        {"object": {"type": planted, "fields": {}}},
        {"object": {"type": "SUAlgebra", "fields": {"n": code}}},
    ):
        refused(holding(text, value), "cannot load")
    assert not marker.exists()
    assert "planted" not in sys.modules


SYMBOL = ["Symbol", "z"]


@pytest.mark.parametrize(
    "tree",
    [
        ["Pow", 10, ["Pow", 10, 10]],
        ["Pow", ["Mul", 2, SYMBOL], 10**10],
        ["Pow", 2, ["Add", SYMBOL, 10**10]],
        ["Pow", ["Add", SYMBOL, 1], 10**9],
        ["Pow", ["Add", *[["Symbol", name] for name in "abcdefgh"]], 100],
        ["Pow", "7" * 3000, "1/2"],
        ["exp", ["Mul", 10**10, ["log", 10]]],
        ["exp", ["exp", ["exp", 100]]],
        ["factorial", 10**9],
        pytest.param("9" * 200_000, id="long"),
    ],
)
def test_huge_numbers(text, tree):
    refused(holding(text, {"sum": [[tree]]}), "limit", ak.LimitExceeded)


def test_sizes_and_nesting(text, monkeypatch):
    depth = sys.getrecursionlimit()
    refused("[" * 100_000, "nested", ak.LimitExceeded)
    refused(holding(text, json.loads("[" * 300 + "]" * 300)), "nested", ak.LimitExceeded)
    assert sys.getrecursionlimit() == depth
    refused(holding(text, {"product": ["φ"] * 10_001}), "limits.factors", ak.LimitExceeded)
    monkeypatch.setattr(ak.limits, "terms", 3)
    refused(holding(text, {"sum": [[1]] * 4}), "limits.terms", ak.LimitExceeded)
    refused(text + " " * 10_000_000, "longer than", ak.LimitExceeded)


def spacetime():
    st = ak.IndexSet("spacetime", 4, signature=(3, 1))
    return (*st.indices("μ ν ρ σ"), ak.Coordinate("x", st))


def rules(scale):
    """The sample's rules, written with other index names."""
    _, _, ρ, σ, x = spacetime()
    d, M = ak.PartialDerivative("∂", -ρ, wrt=x), ak.Mat("M", space="flavour")
    return {
        "bracket": lambda: ak.add_commutator(ak.Mat("P", ρ), ak.Mat("X", σ), -1j * scale * ak.Metric(ρ, σ)),
        "matrix rule": lambda: ak.add_matrix_rule(M * M, scale * M),
        "action": lambda: ak.add_derivative_action(d(ak.Tensor("z", σ, depends=x)), scale * ak.KroneckerDelta(σ, -ρ)),
        "expansion": lambda: ak.add_covariant(
            ak.Derivative("D", -ρ, wrt=x), d + 1j * scale * ak.Tensor("A", -ρ, depends=x)
        ),
    }


@pytest.mark.parametrize("kind", ["bracket", "matrix rule", "action", "expansion"])
def test_rules_conflict_by_what_they_say(text, kind):
    with ak.Workspace():
        rules(2)[kind]()
        refused(text, f"conflicts.*the {kind}", ak.DeclarationConflict)
    rules(1)[kind]()
    ak.from_json(text)
    assert [len(ak.get_global_values()[t]) for t in ("commutators", "matrix_rules", "actions", "covariants")] == [1] * 4


@pytest.mark.parametrize(
    ("declare", "cause"),
    [
        (lambda: ak.IndexSet("spacetime", 10), "index set spacetime"),
        (lambda: ak.IndexSet("other").indices("ν"), "index ν"),
        (lambda: ak.Coordinate("x"), "coordinate x"),
        (lambda: ak.declare(ak.SymmetricTensor("F", *spacetime()[:2])), "tensor F"),
        (lambda: ak.declare(ak.Tensor("φ")), "tensor φ"),
        (lambda: ak.declare(ak.Tensor("m")), "symbol m"),
        (lambda: ak.custom_sort_order(["Q"]), "sort order"),
        (lambda: ak.add_global_property("scheme", 1), "global property scheme"),
    ],
)
def test_conflicting_declarations(text, declare, cause):
    declare()
    refused(text, cause, ak.DeclarationConflict)
    assert "maxwell" in ak.from_json(text, header=False)


def test_a_tensor_declared_with_other_indices_is_no_conflict(text):
    _, _, ρ, σ, x = spacetime()
    ak.declare(ak.AntisymmetricTensor("F", -ρ, -σ, depends=x))
    assert "maxwell" in ak.from_json(text)


def test_only_our_errors_escape_from_a_scrambled_file(text):
    def places(node):
        for key in node if isinstance(node, dict) else range(len(node)) if isinstance(node, list) else ():
            yield node, key
            yield from places(node[key])

    def scramble(document):
        everywhere = list(places(document))
        (node, key), (other, other_key) = chance.choice(everywhere), chance.choice(everywhere)
        node[key] = copy.deepcopy(other[other_key])

    chance, failures = random.Random(0), 0
    for _ in range(150):
        with ak.Workspace() as workspace:
            with suppress(ak.AlakazamError):
                ak.from_json(edited(text, scramble))
                continue
            failures += 1
            assert not workspace.snapshot()
    assert failures > 100


@pytest.mark.parametrize("value", [object(), len, int, float("nan"), sympy.Float(0.5), sympy.IndexedBase("a")[1]])
def test_what_cannot_be_saved(value):
    with pytest.raises(ak.InvalidArgument, match="a file can"):
        ak.to_json([value])
    with pytest.raises(ak.InvalidArgument, match="a file can"):
        ak.add_global_property("key", value)


def test_a_list_that_holds_itself():
    circle = []
    circle.append(circle)
    with pytest.raises(ak.LimitExceeded, match="nested"):
        ak.to_json(circle)


def test_what_would_not_load_is_not_saved():
    with pytest.raises(ak.LimitExceeded, match="would not load"):
        ak.to_json(sympy.Pow(10, 10**10, evaluate=False) * ak.Tensor("A"))
