"""The accessors of the paper's sections 4.1 and 5, as attributes."""

import alakazam as ak


def test_of_a_sum(example_names):
    μ, ν = example_names["μ"], example_names["ν"]
    A, B = ak.Tensor("A", -μ, ν), ak.Tensor("B", -ν)
    e = 2 * A * B + 3 * B[-μ]
    assert (e.first_coef, e.first_summand) == (2, A * B)
    assert (ak.zero().first_coef, ak.zero().first_summand) == (0, None)
    assert (e.free_indices, e.free_indices_nopos) == ((-μ,), (μ,))
    assert (e.dummies, e.dummies_positional) == ((ν,), (ν, -ν))
    assert (B * B[ν]).has_indices
    assert not (ak.Tensor("φ") + 1).has_indices


def test_of_an_operator(example_names):
    μ, ν, ρ, x = (example_names[name] for name in "μνρx")
    y = ak.Coordinate("y", example_names["st"])
    tableau = ak.generate_symmetric_tableau([1, 2])
    O = ak.Operator("O", μ, ν, depends=x, labels="1", weights={"mass": 2}, tableaux=tableau)
    applied = O(ak.Tensor("A", -ρ, depends=y, weights={"mass": 1}))
    assert (applied.op_indices, applied.operand_indices) == ((μ, ν), (-ρ,))
    assert (applied.op_depends, applied.depends) == ((x,), (x, y))
    assert (applied.op_weights, applied.weights) == ({"mass": 2}, {"mass": 3, "y": 1})
    assert (applied.op_labels, applied.op_tableaux) == ((("1", ak.lower),), (tableau,))


def test_of_algebras_and_metrics(example_names):
    μ, ν = example_names["μ"], example_names["ν"]
    algebras = [ak.SUAlgebra(2), ak.SUAlgebra(3), ak.SOAlgebra(5), ak.SpAlgebra(4)]
    assert [algebra.metric for algebra in algebras] == [ak.EpsilonTensor, None, ak.Metric, ak.SymplecticForm]
    assert ak.SUAlgebra(3).epsilon is ak.EpsilonTensor
    assert ak.Metric(μ, ν).is_riemann_metric
    assert not ak.KroneckerDelta(μ, -ν).is_riemann_metric
