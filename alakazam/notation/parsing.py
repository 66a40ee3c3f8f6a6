"""The two notations, as functions of a string."""

from __future__ import annotations

from collections.abc import Mapping
from typing import Any

from alakazam.core.errors import InvalidReplacementPattern, ParseError
from alakazam.core.expressions import Tensorial, TensorTerm


def read_text(
    text: str, variables: Mapping[str, Any] | None = None, *, is_compact: bool = False, is_pattern: bool = False
) -> Tensorial:
    """The expression in `text`, which sees the current workspace and any `variables` of a notebook."""
    # The reader is loaded on first use, to keep `import alakazam` quick.
    from alakazam.notation.formulas import read_formula
    from alakazam.notation.macros import prepare
    from alakazam.notation.scope import Scope, workspace_scope
    from alakazam.notation.source import Source

    source = Source(text) if is_compact else prepare(text)
    scope = workspace_scope() if variables is None else Scope(variables)
    return read_formula(source, scope, is_compact=is_compact, is_pattern=is_pattern)


def parse_latex(text: str) -> Tensorial:
    r"""Read a formula in LaTeX; `LT` is the same. Names mean what `declare` said, and others are plain tensors.

    >>> declare(Tensor("A", -μ, depends=x))
    >>> parse_latex(r"2 \partial_{[\mu} A_{\nu]}")
    ∂_{μ}A_{ν} - ∂_{ν}A_{μ}
    """
    return read_text(text)


def parse_tensor(text: str) -> Tensorial:
    """Read the compact notation; `T` is the same. Brackets declare a symmetry, and braces list coordinates.

    >>> F = parse_tensor("F_[μν]{x}")
    >>> F.is_antisymmetric, F.depends
    (True, (x,))
    """
    return read_text(text, is_compact=True)


def parse_pattern2tensor(pattern: str) -> TensorTerm:
    """Read a pattern for `replace_pattern`: one product in the compact notation, with wildcards ?A and ?x.

    >>> parse_pattern2tensor("?A_{?x}B^{?x}").factors
    (?A_{?x}, B^{?x})
    """
    try:
        value = read_text(pattern, is_compact=True, is_pattern=True)
    except ParseError as error:
        raise InvalidReplacementPattern(str(error)) from None
    if not value.is_term or value.is_const:
        raise InvalidReplacementPattern(f"a pattern is one product of tensors with no coefficient, not {value}")
    return value.terms[0]


LT, T = parse_latex, parse_tensor
