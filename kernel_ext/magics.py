"""`%%tensor` and `%tensor`."""

from __future__ import annotations

from typing import Any, TypeVar

from IPython.core.magic import Magics, line_cell_magic, magics_class, no_var_expand
from IPython.display import display

from alakazam.core.errors import AlakazamError, ParseError
from kernel_ext.session import run_statements

_Error = TypeVar("_Error", bound=AlakazamError)


def without_traceback(error: _Error) -> _Error:
    """The same error, which IPython will show as its message alone."""
    vars(error)["_render_traceback_"] = _Message(f"\x1b[31m{type(error).__name__}\x1b[0m\n{error}")
    return error


class _Message:
    def __init__(self, message: str) -> None:
        self.message = message

    def __call__(self) -> list[str]:
        return [self.message]


@magics_class
class TensorMagics(Magics):
    @no_var_expand  # type: ignore[untyped-decorator, unused-ignore]
    @line_cell_magic  # type: ignore[untyped-decorator, unused-ignore]
    def tensor(self, line: str, cell: str | None = None) -> Any:
        r"""Run tensor statements, one a line. `%tensor STATEMENT` runs one; `--steps` shows each stage of a pipeline.

        indices \mu \nu in spacetime(4)     also a:f in space(3, signature="euclidean", levels=False)
        coordinate x in spacetime
        symbols m e                         SymPy symbols; likewise: function V
        tensor A_\mu(x), W_{[ab](cd)}       here brackets declare symmetries; options: with field="complex"
                                            likewise symmetric, antisymmetric, riemann, metric, matrix,
                                            spinor, pauli, boson, fermion, partial, derivative
        geometry g_{\mu\nu}(x)              \nabla, \Gamma, R, G, C, \sqrt{-g}, and the variable geometry
        colour a:e in SU(N)                 T, f, d, and the variable colour
        L = expr      G_{\mu\nu} = expr     names an expression, here and in Python
        lhs -> rhs                          a rule, for substitute
        [x^\mu, p^\nu] := ...               registers a commutator; likewise D_\mu \psi := ... and M M := ...
        expr |> f |> g(args, key=True)      passes it to functions of alakazam or of the notebook
        expr                                shows it; the last value is _

        Formulas are LaTeX: \frac14 F_{\mu\nu} F^{\mu\nu}, \partial_{[\mu} A_{\nu]}, p \cdot q, \slashed{p},
        \bar\psi, \operatorname{tr}(...), [A, B]. A derivative acts on the next factor or bracket.
        A statement goes on inside brackets, after an operator, and before |>, &, + or an indented -.
        # and % start comments. Tab completes names. A cell that fails changes nothing.
        """
        try:
            steps, statements = _read_line(line, cell)
            results = run_statements(statements, self.shell.user_ns, steps=steps)  # type: ignore[union-attr]
        except AlakazamError as error:
            raise without_traceback(error) from error.__cause__
        for result in results[:-1]:
            display(result)  # type: ignore[no-untyped-call, unused-ignore]
        return results[-1] if results else None


def _read_line(line: str, cell: str | None) -> tuple[bool, str]:
    """Whether steps are asked for, and the statements."""
    first, _, rest = line.strip().partition(" ")
    steps = first == "--steps"
    rest = rest if steps else line
    if cell is not None and rest.strip()[:1] not in ("", "#", "%"):
        remedy = "its only option is --steps; statements go on the lines below"
        raise ParseError(f"%%tensor cannot take {rest.strip()!r}", remedy=remedy)
    return steps, rest if cell is None else cell
