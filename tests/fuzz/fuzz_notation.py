"""Fuzz a grammar with atheris, outside CI: `python -m tests.fuzz.fuzz_notation latex -max_total_time=300 -timeout=20`.

The grammars are latex, compact and statements. Only an AlakazamError may escape, a failure must change nothing, and
what is read must print. Each byte of the input picks a piece of the notation, since random text would not get far.
"""

import sys
import warnings

WORLD = r"""
indices \mu \nu \rho \sigma in spacetime(4)
indices \alpha \beta in weyl(algebra=Spin(4))
indices a b in space(3, signature="euclidean", levels=False)
coordinate x in spacetime
coordinate t
antisymmetric F_{\mu\nu}(x)
tensor A_\mu(x), \phi(x), p_\mu, k_1^\mu, \chi_\alpha, q(t)
tensor \Phi(x) with field="complex"
spinor \psi(x)
matrix M, N_a
derivative \nabla_\mu(x)
symbols m
function V
G_{\mu\nu} = \partial_\mu A_\nu
"""
COMMON = [*"FApkqMNGVXZmxtabieφψΦχμνα∂γηδε0125_^{}()[]+-*/,|?' ·†²\u0304\u0307", "_μ", "^μ", "_ν", "^ν", "^2", "0.5"]
LATEX = r"""\mu \nu \rho \alpha \phi \psi \Phi \chi \partial \nabla \Box \gamma \eta \delta \epsilon \pi \bar \dot \hat
\overline \slashed \frac \sqrt \over \cdot \times \circ \dagger \prime \left( \right) \{ \} \langle \rangle \sin \exp
\tr \Re \mathrm \text \mathcal \mathbb \underline \phantom \indices \, \! \\ & $ ; . ! % \quad \pm ↔ h.c.
_{\mu\nu} ^{\mu\nu} _{[\mu _{\nu]} _{,\mu} _{;\nu} ^{-1} {} (x) \def\z \newcommand{\z}[1] #1 \z T"A_μ" \ket \bra d"""
STATEMENTS = r"""indices coordinate symbols function tensor symmetric riemann metric matrix spinor fermion partial
derivative geometry colour in with spacetime(3) space(d) SU(3) field= "complex" tableaux= YoungTableau grading= True
None = := -> |> : # &= \begin{align} \end{align} simplify substitute( EL( subs( dagger( factor evaluate(
symmetrise( L"""
PIECES = {
    "compact": [*COMMON, "{x}", "dot", "bar", "//", "??", "sin", "Tr"],
    "latex": [*COMMON, *(piece + " " * piece[-1].isalpha() for piece in LATEX.split())],
}
PIECES["statements"] = [*PIECES["latex"], *(f"{piece} " for piece in STATEMENTS.split()), *["\n", " = ", " |> "] * 3]


def main():
    import atheris

    with atheris.instrument_imports(include=["alakazam.notation", "kernel_ext"]):
        import alakazam as ak
        from kernel_ext import run_statements

    grammar = sys.argv.pop(1)
    pieces, variables = PIECES[grammar], {}
    ak.limits.terms, ak.limits.factors = 20_000, 200
    warnings.simplefilter("ignore")
    run_statements(WORLD, variables)
    workspace = ak.current_workspace()
    before = workspace.snapshot()
    readers = {"compact": ak.T, "latex": ak.LT, "statements": lambda text: run_statements(text, dict(variables))}

    class Undo(Exception):
        pass

    def try_one(data):
        is_raw = data[:1] == b"\xff"
        text = data[1:].decode(errors="replace") if is_raw else "".join(pieces[byte % len(pieces)] for byte in data)
        try:
            with workspace.transaction():
                try:
                    result = readers[grammar](text)
                except ak.AlakazamError as error:
                    assert str(error) and workspace.snapshot() == before
                    return
                for value in result if isinstance(result, list) else [result]:
                    repr(value)
                    getattr(value, "_repr_latex_", str)()
                raise Undo
        except (Undo, ak.AlakazamError):
            pass
        except Exception:
            print(f"The text was {text!r}")
            raise

    atheris.Setup([*sys.argv, "-max_len=40"], try_one)
    atheris.Fuzz()


if __name__ == "__main__":
    main()
