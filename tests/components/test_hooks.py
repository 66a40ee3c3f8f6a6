"""Types that supply their own components."""

import numpy as np
import pytest
import sympy

import alakazam as ak
from alakazam import ComponentError, Explicit, Tensor, components_of, evaluate, verify
from alakazam.components.hooks import UnsuitableDimension, Volume, adjoint_form


class Spin(ak.Mat):
    pass


@components_of(Spin)
def pauli_matrices(factor, setting):
    return Explicit(np.array([[[0, 1], [1, 0]], [[0, -1j], [1j, 0]], [[1, 0], [0, -1]]]))


class Christoffel(ak.TensorBase):
    pass


@components_of(Christoffel)
def from_the_metric(factor, setting):
    a, b, c = (index.at(False) for index in factor.indices)
    g, d = ak.Metric("g", a, b, depends=factor.depends), ak.PartialDerivative("∂", a, wrt=factor.depends)
    return (d[b](g[a, c]) + d[c](g[a, b]) - d(g[b, c])) / 2


class Nabla(ak.Derivative):
    pass


@components_of(Nabla)
def on_a_lower_vector(nabla, setting):
    [a], [b] = nabla.op_indices, nabla.operand_indices
    [c] = ak.get_unused_indices(nabla, a.index_set)
    moved = nabla.operand.as_tensor()[-c]
    return (
        ak.PartialDerivative("∂", a, wrt=nabla.wrt)(nabla.operand)
        - Christoffel("Γ", c, a, b, depends=nabla.wrt) * moved
    )


class Root(ak.TensorBase):
    pass


@components_of(Root)
def volume(factor, setting):
    return Volume(factor.depends[0].index_sets[0])


def test_explicit_matrices():
    i, j, k = ak.IndexSet("space", 3, levels=False).indices("i j k")
    σ = Spin("σ", i, space="spin")
    assert verify(σ * σ[j], ak.KroneckerDelta(i, j) + 1j * ak.EpsilonTensor(i, j, k) * σ[k])
    assert not verify(σ * σ[j], ak.KroneckerDelta(i, j) - 1j * ak.EpsilonTensor(i, j, k) * σ[k])
    assert verify(ak.Dagger(σ), σ)
    assert evaluate(σ[1] * σ[2]) == sympy.Array([[sympy.I, 0], [0, -sympy.I]])
    assert evaluate(σ[1], {σ: np.ones((3, 1, 1), dtype=int)}) == sympy.Array([[1]])


def test_explicit_components_are_in_a_frame_beside_a_curved_metric():
    space = ak.IndexSet("space", 3, signature="euclidean")
    i, j = space.indices("i j")
    g, σ = ak.Metric("g", i, j, depends=ak.Coordinate("y", space)), Spin("σ", i, space="spin")
    assert verify(ak.Lie(σ, σ[j], anti=True), 2 * g)
    with pytest.raises(ComponentError, match="only for its flat metric"):
        evaluate(σ, {g: 2 * sympy.eye(3)})


def test_definitions_and_operators(s):
    g, A = ak.Metric("g", -s.μ, -s.ν, depends=s.x), Tensor("A", -s.ν, depends=s.x)
    Γ, nabla, root = Christoffel("Γ", s.ρ, -s.μ, -s.ρ, depends=s.x), Nabla("∇", -s.μ, wrt=s.x), Root("e", depends=s.x)
    assert verify(Γ, g[s.ν, s.ρ] * s.d(g[-s.ν, -s.ρ]) / 2)
    assert verify(root * nabla[s.ν](A), s.d(root * A[s.μ]))
    assert not verify(nabla[s.ν](A), s.d(A[s.μ]))
    # A fixed value picks a component of the derivative, and is not differentiated as a scalar.
    assert verify(nabla(A[-s.st[0]]), nabla(A) * ak.KroneckerDelta(s.ν, -s.st[0]))


def test_unsuitable_dimensions_are_skipped():
    class Even(ak.TensorBase):
        pass

    @components_of(Even)
    def only_in_even_dimensions(factor, setting):
        if setting.dimension(space) % 2:
            raise UnsuitableDimension("odd")
        return Explicit([1, 0] * (setting.dimension(space) // 2))

    d = sympy.Symbol("d")
    space = ak.IndexSet("space", d, signature="euclidean")
    assert repr(verify(Even("n", *space.indices("a")) ** 2, d / 2)) == "True, tried at d = 4, 6, 8"


def test_an_adjoint_form():
    class Boost(ak.Mat):
        pass

    components_of(Boost)(lambda factor, setting: Explicit([[0, 1], [1, 0]]))
    adjoint_form.register(Boost)(lambda factor, setting: [[1, 0], [0, -1]])
    K, ψ, ψbar = Boost("K", space="s"), ak.Spinor("ψ", space="s"), ak.Spinor("ψbar", space="s")
    assert verify(ak.Dagger(ψbar * K * ψ), -ψbar * K * ψ)


def test_faulty_hooks_are_reported(s):
    class Faulty(ak.TensorBase):
        pass

    for hook, cause in [
        (lambda factor, setting: Explicit([1, 2]), "need the shape"),
        (lambda factor, setting: Tensor("φ"), "other free indices"),
        (lambda factor, setting: 2 * factor, "in terms of itself"),
    ]:
        components_of(Faulty)(hook)
        with pytest.raises(ComponentError, match=cause):
            verify(Faulty("n", s.μ))
    with pytest.raises(ak.InvalidArgument):
        components_of(int)
