"""What is saved comes back equal, with its declarations and rules."""

import json
import os
import subprocess
import sys
from fractions import Fraction
from pathlib import Path
from typing import NamedTuple

import pytest
import sympy
from hypothesis import given

import alakazam as ak
from tests.storage.samples import everything, theories
from tests.strategies import EVERYTHING, expressions, seeded

ROOT = Path(__file__).parents[2]
m, n = sympy.symbols("m n")
V = sympy.Function("V")


def again(value):
    text = ak.to_json(value)
    with ak.Workspace():
        return ak.from_json(text)


def test_every_kind_of_object_keeps_its_value_and_type():
    saved = everything()
    loaded = again(saved)
    assert loaded == saved
    assert [(key, type(value)) for key, value in loaded.items()] == [(key, type(v)) for key, v in saved.items()]


@pytest.mark.parametrize(("file", "sample"), [("version-1.json", everything), ("version-1-theories.json", theories)])
def test_the_first_version_still_loads(file, sample):
    loaded = ak.load(Path(__file__).with_name(file))
    tables = ak.get_global_values()
    with ak.Workspace():
        assert loaded == sample()
        assert tables == ak.get_global_values()


def test_a_loaded_workspace_knows_what_its_cells_declared():
    ak.load(Path(__file__).with_name("version-1-theories.json"))
    assert ak.cong(ak.LT(r"\half \nabla^\mu S_{\mu\nu}"), 0)
    assert ak.simplify_colour(ak.LT("f^{abc} f^{abc}")) == sympy.Symbol("N") ** 3 - sympy.Symbol("N")


def test_a_fresh_process_loads_equal_objects_and_uses_the_rules(tmp_path):
    text = ak.to_json(everything())
    (tmp_path / "all.json").write_text(text, "utf-8")
    script = f"""
import sys
import alakazam as ak
from tests.storage.samples import everything
loaded = ak.load({str(tmp_path / "all.json")!r})
assert ak.to_json(loaded) == open({str(tmp_path / "all.json")!r}, encoding="utf-8").read()
μ, ν = ak.get_index("μ"), ak.get_index("ν")
X, P = ak.Mat("X", μ), ak.Mat("P", ν)
assert ak.sort(P * X) == X * P - 1j * ak.Metric(μ, ν)
assert loaded == everything()
assert "distributed" not in sys.modules and "dask" not in sys.modules
"""
    environment = os.environ | {"PYTHONHASHSEED": "7", "PYTHONUTF8": "1"}
    subprocess.run([sys.executable, "-c", script], cwd=ROOT, env=environment, check=True, timeout=120)


@seeded(60)
@given(expressions(features=EVERYTHING))
def test_any_expression(e):
    assert again([e, simplified := ak.simplify(e)]) == [e, simplified]


@pytest.mark.parametrize(
    "coefficient",
    [
        Fraction(-22, 7),
        pytest.param(7**9000, id="long"),
        sympy.I * sympy.EulerGamma / sympy.sqrt(3),
        (m + n) ** 12 / (m - n),
        m ** (10**6),
        2**m * sympy.exp(-12345 * m) * sympy.exp(sympy.exp(sympy.exp(n))),
        sympy.gamma(2 - m / 2) * sympy.zeta(3) * sympy.polylog(2, m) * sympy.besselj(0, n),
        sympy.Abs(m) + sympy.conjugate(n) + sympy.Max(m, n) + sympy.Heaviside(m) + sympy.log(10**50 + 1),
        V(m, n).diff(m, 2, n),
        V(m**2).diff(m),
        sympy.Function("W", real=True)(m),
        sympy.Symbol("k", integer=True, nonnegative=True) + sympy.Symbol("k"),
        sympy.Dummy("t", real=True),
        sympy.Symbol("__import__('os')"),
        sympy.Integral(V(m), (m, 0, 1)) + sympy.Sum(V(n), (n, 1, m)),
        sympy.Piecewise((m, (m > 0) & sympy.Ne(n, 1)), (n, True)),
    ],
    ids=str,
)
def test_coefficients(coefficient):
    e = coefficient * ak.Tensor("A")
    assert again(e).coefficients == e.coefficients


@pytest.mark.parametrize("name", ["a b", "a#2", 'q"\\', "<b>&$%", "a:b", "?", "\ud800", "{", "x\ny"])
def test_any_name(name):
    index_set = ak.IndexSet(name, 2)
    (i,) = index_set.indices("i")
    tensors = [ak.Tensor(name, i, labels=name, depends=ak.Coordinate(name)), ak.Tensor("a-b"), ak.Tensor(name), i]
    assert again(tensors) == tensors


def test_rival_declarations_stay_apart():
    old = ak.Tensor("A", *ak.IndexSet("spacetime", 4).indices("μ"))
    new = ak.Tensor("A", *ak.IndexSet("spacetime", 10).indices("μ"))
    assert [tensor.indices[0].index_set.dimension for tensor in ak.from_json(ak.to_json([old, new]))] == [4, 10]


def test_the_deepest_nesting():
    e, operator = ak.Tensor("φ"), ak.Operator("O")
    for _ in range(200):
        e = operator.with_operands(ak.TensorExpression(e))
    loaded, depth = again(e), 0
    while loaded.operands:
        loaded, depth = loaded.operand.as_tensor(), depth + 1
    assert (depth, loaded.name) == (200, "φ")


def test_the_text_is_readable_and_names_no_module_of_ours():
    text = ak.to_json(everything())
    assert '["-1/4", "F _μ _ν", "F ^μ ^ν"]' in text
    assert '["Symbol", "m", {"positive": true}]' in text
    assert "alakazam." not in text


def test_spacing_escapes_and_key_order_are_no_edit():
    saved = everything()
    assert ak.from_json(json.dumps(json.loads(ak.to_json(saved)), indent=3, sort_keys=True)) == saved


def test_the_header_is_optional_on_both_sides():
    saved = everything()["maxwell"]
    with_header, without = ak.to_json(saved), ak.to_json(saved, header=False)
    ak.clear_global()
    assert ak.from_json(without) == ak.from_json(with_header, header=False) == saved
    assert ak.get_global_values() == {}


def test_a_header_alone_and_twice(tmp_path):
    everything()
    tables = ak.get_global_values()
    ak.save_header(tmp_path / "header.json")
    ak.clear_global()
    for _ in range(2):
        ak.load_header(tmp_path / "header.json")
        assert ak.get_global_values() == tables
    with pytest.raises(ak.InvalidFile, match="load_header"):
        ak.load(tmp_path / "header.json")


def test_a_table_that_storage_has_never_heard_of(workspace):
    class Entry(NamedTuple):
        tensor: object
        order: int = 1

    workspace.record("my_rules", (ak.Mat("A").head, 1), Entry(ak.Mat("B"), 2))
    text = ak.to_json(0)
    with ak.Workspace() as other:
        ak.from_json(text)
        assert other.table("my_rules") == workspace.table("my_rules")
        assert [type(entry) for entry in other.table("my_rules").values()] == [Entry]


def test_a_global_property_of_a_users_type():
    class Cutoff(ak.SaveableBase):
        def __init__(self, scale):
            self.square = scale**2

        def to_dict(self):
            return {"scale": sympy.sqrt(self.square)}

        @classmethod
        def reconstruct(cls, fields):
            return cls(fields["scale"])

    ak.add_global_property("cutoff", Cutoff(sympy.Integer(3)))
    text = ak.to_json(0)
    ak.from_json(text)  # no conflict with itself, though it has no `==`
    with ak.Workspace():
        ak.from_json(text)
        assert ak.get_global_values()["cutoff"].square == 9


def test_a_users_metric_algebra_and_operator():
    class Killing(ak.SymMetricBase):
        default_name = "κ"

    class G2(ak.LieAlgebraBase):
        dimension = 7

    class Hat(ak.OperatorBase):
        is_linear = True

    i, j = ak.IndexSet("seven", algebra=G2(), metric=Killing).indices("i j")
    e = Killing(i, j) * Hat("O", -i)(ak.Tensor("v", -j))
    assert ak.from_json(ak.to_json(e)) == e
    assert type(again(i).index_set.algebra) is G2


def test_the_later_of_two_definitions_of_a_class_stands():
    def cell():
        class Projector(ak.Mat):
            pass

        ak.add_matrix_rule(Projector("P") * Projector("P"), Projector("P"))
        return Projector

    text = ak.to_json(cell()("P"))
    later = cell()
    assert type(ak.from_json(text)) is later
