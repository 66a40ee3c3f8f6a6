"""Bars, daggers and stars."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING, Any

import sympy

from alakazam.core import coefficients
from alakazam.core.chains import open_part, split_chains
from alakazam.core.errors import AlakazamError, ParseError
from alakazam.core.expressions import Tensorial
from alakazam.core.indices import Index
from alakazam.core.matrices import Spinor
from alakazam.core.names import isbarred, togglebar
from alakazam.core.tensors import TensorBase
from alakazam.core.traversal import walk
from alakazam.matrices.conjugation import conjugate_factor, dagger
from alakazam.matrices.gamma import Gamma5Base, GammaBase
from alakazam.matrices.pauli import PauliT
from alakazam.matrices.reality import conjugate_coordinate, is_fixed
from alakazam.notation.definitions import instantiate
from alakazam.notation.marks import DAGGER, STAR
from alakazam.notation.scope import Entry, tensor_entry

if TYPE_CHECKING:
    from alakazam.notation.reader import Reader


def conjugate(reader: Reader, value: Tensorial, sign: str, offset: int) -> Tensorial:
    """`value` under a dagger, a star or (for any other `sign`) a bar."""
    products = [term.factors for term in value.terms]
    left_open = [factors[place] for factors in products for place in split_chains(factors)[1]]
    if sign in (DAGGER, STAR) and any(isinstance(factor, Spinor) for factor in left_open):
        raise ParseError(
            f"the {sign} of a Dirac spinor needs a γ⁰ that the notation does not track",
            remedy=r"write the Dirac conjugate, as in \bar\psi",
        )
    if sign == STAR and open_part(products)[0]:
        raise ParseError("the complex conjugate of a matrix cannot be read", remedy=r"for the adjoint write ^\dagger")
    if sign == DAGGER and any(isinstance(factor, (GammaBase, Gamma5Base)) for factor in left_open):
        reader.source.warn(offset, "on gamma matrices the dagger is the Dirac conjugate, γ⁰ M† γ⁰")
    tensors = [factor for factor in walk(value) if not factor.is_operator and not factor.is_invariant]
    guessed = [t for t in tensors if _is_real_by_default(t) and t.name not in reader.scope.coordinates]
    for tensor in guessed:
        if tensor.depends or len(guessed) == len(tensors):  # beside something complex, a momentum is real
            reader.source.warn(
                offset,
                f'{tensor.name} is real only by default, so it is its own conjugate; declare it with field="complex" '
                'or field="real"',
            )
    return dagger(value)


def _is_real_by_default(tensor: TensorBase) -> bool:
    head = tensor.head
    is_chiral = set(map(conjugate_coordinate, head.depends)) != set(head.depends)
    return head.field is None and tensor.is_real and all(map(is_fixed, head.sets)) and not is_chiral


def conjugate_entries(reader: Reader, name: str, offset: int) -> list[Entry]:
    """The meanings that ψ̄ has because ψ is known, and the other way round."""
    entries = []
    for entry in reader.entries(togglebar(name) or name):
        value = entry.value
        if isinstance(value, TensorBase) and entry.indices is None:
            entries += _of_tensor(reader, name, entry, offset)
        elif isinstance(value, Tensorial) and isbarred(name):
            entries.append(entry._replace(value=None, build=partial(_of_definition, reader, entry, offset)))
        elif isinstance(value, sympy.Expr) and isbarred(name) and coefficients.conjugate(value) != value:
            entries.append(entry._replace(value=coefficients.conjugate(value)))
    return entries


def conjugate_states(entries: list[Entry]) -> list[Entry]:
    """The bras of these kets, or the kets of these bras."""
    states = [conjugate_factor(entry.value) for entry in entries]
    return [tensor_entry(state.as_tensor())[1] for state in states if state.is_tensor]


def _of_tensor(reader: Reader, name: str, entry: Entry, offset: int) -> list[Entry]:
    if isinstance(entry.value, PauliT):  # σ̄ is σ with its spinor indices raised
        return [entry._replace(value=None, build=partial(sigma_bar, entry.value.__getitem__))]
    try:
        factors = conjugate_factor(entry.value).factors  # type: ignore[attr-defined]
    except AlakazamError:
        return []
    if len(factors) == 1 and not factors[0].operands and tensor_entry(factors[0])[0] == name:
        return [tensor_entry(factors[0])[1]]
    if not isbarred(name) or entry.value.is_operator or entry.value.is_invariant:
        return []
    return [entry._replace(value=None, build=partial(_namesake, reader, entry.value, offset))]


def sigma_bar(sigma: Callable[[tuple[Index, ...]], Tensorial], *indices: Index) -> Tensorial:
    if not all(index.is_upper for index in indices[-2:]):
        raise ParseError("σ̄ is σ with both spinor indices raised", remedy="raise them, or write σ")
    return sigma(indices)


def _namesake(reader: Reader, tensor: TensorBase, offset: int, *indices: Index) -> Tensorial:
    """The h̄ of a real h is another tensor of the same kind."""
    name = togglebar(tensor.name)
    why = "real only by default" if _is_real_by_default(tensor) else "not a complex tensor"
    reader.source.warn(
        offset,
        f"{tensor.name} is {why}, so {name} was read as another tensor and not as its conjugate; "
        f'declare {name}, or declare {tensor.name} with field="complex"',
    )
    return tensor.replace(name=name)[indices]


def _of_definition(reader: Reader, entry: Entry, offset: int, *indices: Index) -> Any:
    result = conjugate(reader, instantiate(entry.value, entry.indices or (), indices), "bar", offset)
    if not result.is_zero and {*result.free_indices} - {*indices}:
        raise ParseError("conjugation changes these indices", remedy=r"put the bar over the whole: \overline{…}")
    return result
