"""A curved space with some fields, and random expressions in it."""

from types import SimpleNamespace

import sympy
from hypothesis import strategies as st

import alakazam as ak


def curved(dimension=4, **options):
    index_set = ak.IndexSet("spacetime", dimension, **options)
    indices = index_set.indices("a:f")
    a, b = indices[:2]
    x = ak.Coordinate("x", index_set)
    g = ak.Metric("g", -a, -b, depends=x)
    geometry = ak.Geometry(g)
    return SimpleNamespace(
        st=index_set,
        x=x,
        g=g,
        geometry=geometry,
        indices=indices,
        nabla=geometry.nabla,
        partial=ak.PartialDerivative("∂", -a, wrt=x),
        Γ=geometry.christoffel,
        Riemann=geometry.riemann,
        Ricci=geometry.ricci,
        R=geometry.scalar,
        G=geometry.einstein,
        C=geometry.weyl,
        volume=geometry.volume,
        φ=ak.Tensor("φ", depends=x),
        A=ak.Tensor("A", -a, depends=x),
        V=ak.Tensor("V", a, depends=x),
        F=ak.AntisymmetricTensor("F", -a, -b, depends=x),
        h=ak.SymmetricTensor("h", -a, -b, depends=x),
        ψ=ak.Fermion("ψ", -a, depends=x),
        **{index.name: index for index in indices},
    )


def same(first, second):
    """Whether `simplify` alone shows the two equal."""
    return ak.simplify(first - second) == 0


COVARIANT = ("φ", "A", "V", "F", "h", "ψ", "g", "Riemann", "Ricci", "R", "G", "C", "ε", "volume", "f")


def draw_term(data, s, *, names=COVARIANT, derivatives=("nabla",), most=2, factors=2, free=2, fixed=True):
    """A product of derivatives of these tensors, at random levels, contracted down to at most `free` indices."""

    def choose(options):
        return data.draw(st.sampled_from(list(options)))

    tensors = vars(s) | {"f": ak.function(sympy.Function("f"), s.φ + s.A * s.V)}
    if isinstance(s.st.dimension, int):
        tensors["ε"] = ak.EpsilonTensor(*s.indices[: s.st.dimension])
    # A shape is a list of factors, each a tensor under derivatives. The last few derivatives act on the whole product.
    shape = [(tensors[choose(names)], []) for _ in range(choose(range(1, factors + 1)))]
    outer = []
    for _ in range(choose(range(most + 1))):
        choose([*(stack for _, stack in shape * 3), outer]).append(tensors[choose(derivatives)])
    count = sum(len(tensor.indices) + len(stack) for tensor, stack in shape) + len(outer)
    values = [s.st[s.st.first_value + choose([0, 1])]] * (fixed and count > 0 and choose(range(4)) == 3)
    left = choose([n for n in range(free + 1) if n <= count - len(values) and (count - len(values) - n) % 2 == 0])
    named = ak.get_unused_indices(0, s.st, count)
    slots = [index.at(choose([True, False])) for index in (*values, *named[:left])]
    slots += [end for index in named[left : left + (count - len(slots)) // 2] for end in (index, -index)]
    waiting = iter(data.draw(st.permutations(slots)))

    def applied(stack, value):
        for derivative in stack:
            value = derivative[next(waiting)](value)
        return value

    product = 1
    for tensor, stack in shape:
        indices = tuple(next(waiting) for _ in tensor.indices)
        product *= applied(stack, tensor.with_indices(indices) if indices else tensor)
    return applied(outer, product)
