"""An explicit Grassmann algebra, in NumPy arrays, which shares nothing with the package."""

from functools import cache
from itertools import combinations, permutations

import numpy as np
import opt_einsum

import alakazam as ak


def parity(order):
    return (-1) ** sum(a > b for a, b in combinations(order, 2))


@cache
def multiplication(generators, degree):
    """[g, new, old]: a monomial of this degree times the generator g."""
    old = list(combinations(range(generators), degree))
    new = {monomial: k for k, monomial in enumerate(combinations(range(generators), degree + 1))}
    table = np.zeros((generators, len(new), len(old)))
    for k, monomial in enumerate(old):
        for g in set(range(generators)) - set(monomial):
            table[g, new[tuple(sorted((*monomial, g)))], k] = parity((*monomial, g))
    return table


def form(index_set):
    n = index_set.dimension
    return np.eye(n) if index_set.flip_sign == 1 else np.kron([[0, 1], [-1, 0]], np.eye(n // 2))


def moved(array, axis, index, was_upper):
    """ψ^a = Ω^{ab} ψ_b, and its inverse."""
    if index.is_upper == was_upper:
        return array
    matrix = form(index.index_set) if index.is_upper else np.linalg.inv(form(index.index_set))
    return np.moveaxis(np.tensordot(matrix, array, (1, axis)), 0, axis)


def epsilon(n):
    array = np.zeros((n,) * n)
    for order in permutations(range(n)):
        array[order] = parity(order)
    return array


def span(rows):
    """An orthonormal basis of the rows, and the combinations of them that vanish."""
    left, sizes, right = np.linalg.svd(rows, full_matrices=rows.shape[0] > rows.shape[1])
    rank = int((sizes > 1e-7).sum())
    return right[:rank], left[:, rank:].T


def basis_of(component, count):
    """The arrays that obey the declared tableaux, and have no traces if it is traceless; from `count` random ones."""
    shape = [index.index_set.dimension for index in component.indices]
    arrays = np.random.default_rng(0).normal(size=(count, *shape))
    for tableau in component.tableaux:
        for line, sign in [*[(row, 1) for row in tableau.rows], *[(column, -1) for column in tableau.columns]]:
            for k, slot in enumerate(line):
                arrays = arrays + sign * sum(arrays.swapaxes(slot, other) for other in line[:k])
    flat = span(arrays.reshape(count, -1))[0]
    assert len(flat) < count, "too few samples to span the component"
    for tableau in component.tableaux if isinstance(component, ak.TracelessTensor) else ():
        index_set = component.indices[tableau.slots[0] - 1].index_set
        for pair in combinations(tableau.slots, 2) if index_set.flip_sign else ():
            traces = np.tensordot(flat.reshape(-1, *shape), form(index_set), (pair, (0, 1)))
            flat = span(traces.reshape(len(flat), -1))[1] @ flat
    return flat.reshape(-1, *shape)


def values(term, theta, samples):
    """The Grassmann number that a term is, for each element of a basis of its component."""
    sizes = [index.index_set.dimension for index in theta.indices]
    *factors, component = term.factors
    operands, degree = [basis_of(component, samples), ["element", *[i.name for i in component.indices]]], 0
    for factor in factors:
        names = [index.name for index in factor.indices]
        if isinstance(factor, ak.EpsilonTensor):
            operands += [epsilon(len(names)), names]
            continue
        table = multiplication(int(np.prod(sizes)), degree)
        array = table.reshape(*sizes, *table.shape[1:])
        for axis, (index, own) in enumerate(zip(factor.indices, theta.indices, strict=True)):
            array = moved(array, axis, index, own.is_upper)
        operands += [array, [*names, degree + 1, degree]]
        degree += 1
    labels = {}
    operands += [np.ones(1), [0], ["element", degree]]
    numbered = [[labels.setdefault(n, len(labels)) for n in o] if isinstance(o, list) else o for o in operands]
    return opt_einsum.contract(*numbered, optimize="greedy")
