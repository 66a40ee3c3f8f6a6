"""The paper's benchmarks in FORM, timed as a whole process. FORM has no Riemann symmetry and no Young projection."""

import re
import subprocess
import tempfile
from importlib.metadata import version
from pathlib import Path

from tests.benchmarks.trials import Trial, monomial_names, random_sum
from tests.benchmarks.workloads import HEADS, INDEX_NAMES

VERSION = version("form-bin")
# By default FORM reserves more than the 3 GB that a peer gets.
BUFFERS = "#:ScratchSize 50M\n#:HideSize 50M\n#:LargeSize 200M\n#:SmallSize 100M\n"


def run_form(program):
    with tempfile.TemporaryDirectory() as folder:
        Path(folder, "work.frm").write_text(BUFFERS + program)
        return subprocess.run(["form", "-q", "work.frm"], cwd=folder, capture_output=True, text=True, check=True).stdout


def _trial(program, is_right):
    return Trial(str, run_form, lambda output: is_right(re.sub(r"\s", "", output)), program)


def _program(tensors, expression, *statements):
    declarations = f"Off statistics;\nIndices {','.join(INDEX_NAMES)};\nCTensors {tensors};\n"
    return declarations + f"Local E = {expression};\n" + "".join(s + ";\n" for s in statements) + "Print;\n.end\n"


def is_zero(output):
    return "E=0;" in output


def zero_sum(length, names, symmetries):
    if "R" in names and symmetries:
        raise NotImplementedError
    kinds = {name: f"({kind})" if symmetries and kind != "none" else "" for name, (_, kind) in HEADS.items()}
    tensors = ",".join(name + kinds[name] for name in names)
    summands = random_sum(length, names, symmetries)

    def program(seed):
        terms = summands(seed)
        products = [
            f"{c:+}*" + "*".join(f"{name}({','.join(index for index, _ in slots)})" for name, slots in factors)
            for c, factors in terms
        ]
        dummies = sorted({index for _, factors in terms for _, slots in factors for index, _ in slots})
        return _program(tensors, "\n".join(products), f"Sum {','.join(dummies)}", "Renumber 1")

    return _trial(program, is_zero)


def symmetric_on_antisymmetric():
    product = "A(aa,ab,ac,ad)*S(aa,ab)"
    # FORM does not see the zero by itself: the term is averaged with its two dummies exchanged.
    exchanged = "Multiply (1 + replace_(aa,ab,ab,aa))/2"
    return _trial(lambda _: _program("A(antisymmetric),S(symmetric)", product, exchanged), is_zero)


def _derivative(tensors, expression, expected):
    # X → X + t δ, to first order in t. Vectors let FORM contract as it goes.
    return (
        f"Off statistics;\nIndices {','.join(INDEX_NAMES)};\nSymbols C,t(:1);\nVectors X,B,n;\nCTensors {tensors};\n"
        f"Local E = {expression};\nid X = X + t*n;\nif (count(t,1) == 0) discard;\n.sort\n"
        f"Local D = E - t*({expected});\nPrint D;\n.end\n"
    )


def polynomial():
    program = _derivative("A(symmetric)", "A(aa,ab)*X(aa)*X(ab) + B(aa)*X(aa) + C", "2*A(X,n) + B.n")
    return _trial(lambda _: program, lambda output: "D=0;" in output)


def monomial(order):
    squares = "*".join(f"X({name})*X({name})" for name in monomial_names(order))
    program = _derivative("A", squares, f"{order}*X.n*X.X^{order // 2 - 1}")
    return _trial(lambda _: program, lambda output: "D=0;" in output)
