"""KaTeX, which VS Code and many sites use for notebooks, typesets everything that we write."""

import json
import re
import shutil
import subprocess

import nbformat
import pytest

from tests.printing import gallery
from tests.tools import ROOT, require

RENDER = """
const katex = require("katex");
const formulas = JSON.parse(require("fs").readFileSync(0, "utf8"));
const errors = formulas.flatMap((formula) => {
    try {
        katex.renderToString(formula, {displayMode: true, strict: "error"});
        return [];
    } catch (error) {
        return [`${error.message} in ${formula}`];
    }
});
process.stdout.write(JSON.stringify(errors));
"""
CODE = re.compile(r"```.*?```|`[^`]*`", re.DOTALL)
MATH = re.compile(r"(?<!\\)(\$\$?)((?:\\.|[^\\$])+)\1", re.DOTALL)


def node(script, text=""):
    return subprocess.run(
        ["node", "-e", script], input=text, capture_output=True, encoding="utf-8", cwd=ROOT, timeout=60
    )


@pytest.fixture(scope="module")
def errors_in():
    found = shutil.which("node") and node('require("katex")').returncode == 0
    require(found, "needs Node.js and KaTeX: npm install --no-save katex")
    return lambda formulas: json.loads(node(RENDER, json.dumps(formulas)).stdout)


def test_a_bad_formula_is_reported(errors_in):
    assert len(errors_in([r"\nonsense", "a^b^c", "a^b"])) == 2


def test_every_kind_of_object(errors_in):
    assert errors_in([value._repr_latex_()[1:-1] for value in gallery.everything()]) == []


@pytest.mark.parametrize("path", sorted(ROOT.glob("notebooks/*.ipynb")), ids=lambda path: path.name)
def test_every_formula_in_a_tutorial(errors_in, path):
    texts = []
    for cell in nbformat.read(path, as_version=4).cells:
        if cell.cell_type == "markdown":
            texts.append(CODE.sub("", cell.source))
        texts += [output.get("data", {}).get("text/latex", "") for output in cell.get("outputs", [])]
    assert errors_in([formula for text in texts for _, formula in MATH.findall(text)]) == []
