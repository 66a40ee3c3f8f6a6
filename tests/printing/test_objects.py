import sympy

import alakazam as ak
from alakazam import IndexSet, to_latex


def test_index_sets():
    d = sympy.Symbol("d")
    assert repr(IndexSet("spacetime", d)) == "spacetime (dimension d, signature (1, d - 1))"
    assert repr(IndexSet("weyl", algebra=ak.Spin(4))) == "weyl (dimension 2, Spin(1, 3), metric ε, fermionic)"
    assert repr(IndexSet("colour", algebra=ak.SUAlgebra(3))) == "colour (dimension 3, SU(3), no metric)"
    space = IndexSet("space", 3, levels=False)
    assert to_latex(space) == r"\text{space}\ (\text{dimension } 3,\ \text{Euclidean},\ \text{no levels})"


def test_tableaux_are_diagrams():
    tableau = ak.YoungTableau([3, 2, 2], [1, 2, 4, 3, 5, 6, 10])
    assert repr(tableau).splitlines() == [
        "┌────┬────┬────┐",
        "│  1 │  2 │  4 │",
        "├────┼────┼────┘",
        "│  3 │  5 │",
        "├────┼────┤",
        "│  6 │ 10 │",
        "└────┴────┘",
    ]
    assert [row.count(r"\boxed") for row in to_latex(tableau).split(r"\\")] == [3, 2, 2]


def test_rules():
    assert to_latex(ak.Rule(ak.Tensor("a"), -ak.Tensor("b"))) == r"a \to -b"


def test_a_workspace_is_a_table(workspace):
    assert repr(workspace) == "an empty workspace"
    st = IndexSet("spacetime", 4)
    μ, ν = st.indices("μ ν")
    x = ak.Coordinate("x", st)
    ak.declare(ak.PartialDerivative("∂", -μ, wrt=x), ak.AntisymmetricTensor("F", -μ, -ν, depends=x), ak.Fermion("c"))
    ak.declare(sympy.symbols("m e"), sympy.Function("V"))
    ak.add_commutator(ak.Mat("q"), ak.Mat("p"), 1j)
    assert [" ".join(line.split()) for line in repr(workspace).splitlines()] == [
        "indices μ, ν spacetime: dimension 4, signature (1, 3)",
        "coordinates x in spacetime",
        "symbols m, e",
        "functions V",
        "tensors F_{μν} antisymmetric, depends on x",
        "c Fermion, fermionic",
        "operators ∂_{μ} PartialDerivative, with respect to x",
        "commutators [q, p] = i",
    ]
    assert r"\text{tensors} & F_{\mu\nu} & \text{antisymmetric}" in workspace._repr_latex_()


def test_a_workspace_shows_its_own_contents_when_another_is_current():
    with ak.Workspace() as other:
        ak.Coordinate("y")
    ak.Coordinate("x")
    assert repr(other) == "coordinates  y"
