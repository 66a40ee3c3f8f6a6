"""`make reference`: write the tables of docs/reference.md from the docstrings."""

import inspect
import re
from pathlib import Path

import alakazam

PAGE = Path(__file__).parent.parent / "docs" / "reference.md"

#: Each name goes under the last heading that lists its module or a package above it.
TOPICS = {
    "[Expressions](python.md)": "core",
    "[Indices and index sets](python.md#index-sets)": "core.indices core.options core.coordinates core.algebras",
    "[Tensors](python.md#tensors)": "core.tensors core.metrics core.tableaux core.names",
    "[Notation](notation.md)": "notation core.declarations",
    "[Simplifying](identities.md)": "algebra canonical",
    "[Substitution](substitution.md)": "rewriting core.rules",
    "[Matrices, traces and conjugation](matrices.md)": "matrices core.matrices core.brackets",
    "[Gamma matrices](gamma.md)": "matrices.gamma matrices.pauli matrices.clifford",
    "[Colour](colour.md)": "matrices.colour",
    "[Operators and calculus](calculus.md)": "calculus core.operators core.functions",
    "[Gravity](gravity.md)": "calculus.geometry",
    "[Superspace](superspace.md)": "superspace",
    "[Components](components.md)": "components",
    "[Display](display.md)": "printing widgets",
    "[Workspaces and limits](python.md#workspaces-and-limits)": "core.workspace core.limits",
    "[Saving](file-format.md)": "storage",
    "[Clusters](cluster.md)": "cluster",
}
BASES, ERRORS = "[Base classes](extending.md)", "Errors"


def public_objects():
    """Each class and function, with its names: its own first."""
    names = {}
    for name in sorted(alakazam.__all__, key=str.casefold):
        if callable(value := getattr(alakazam, name)):
            names.setdefault(value, []).append(name)
    return {value: sorted(aliases, key=lambda name: name != own_name(value)) for value, aliases in names.items()}


def own_name(value):
    return getattr(value, "__name__", "")


def topic(value):
    if inspect.isclass(value) and issubclass(value, Exception):
        return ERRORS
    if own_name(value).endswith("Base"):
        return BASES
    path = value.__module__.removeprefix("alakazam.") + "."
    return [title for title, modules in TOPICS.items() if any(path.startswith(m + ".") for m in modules.split())][-1]


def call(name, value):
    if inspect.isclass(value):
        return name
    signature = inspect.signature(value)
    parameters = [
        p.replace(annotation=p.empty, default=_Shown(p.default.__name__) if inspect.isclass(p.default) else p.default)
        if p.default is not p.empty
        else p.replace(annotation=p.empty)
        for p in signature.parameters.values()
    ]
    return name + str(signature.replace(parameters=parameters, return_annotation=signature.empty))


class _Shown(str):
    __repr__ = str.__str__


def tables():
    rows = {title: [] for title in [*TOPICS, BASES, ERRORS]}
    for value, (name, *aliases) in public_objects().items():
        summary = " ".join(inspect.getdoc(value).split("\n\n")[0].split()).replace("|", r"\|")
        summary = re.sub(r"`[^`]*`|[*_]", lambda m: m[0] if len(m[0]) > 1 else "\\" + m[0], summary)
        names = ", ".join(f"`{text}`" for text in [call(name, value), *aliases])
        rows[topic(value)].append(f"| {names} | {summary} |\n")
    return "\n".join(f"## {title}\n\n| Name | Meaning |\n|---|---|\n{''.join(lines)}" for title, lines in rows.items())


def updated_page():
    before, _, _ = PAGE.read_text("utf-8").partition(marker := "<!-- The rest is written by `make reference`. -->\n")
    return f"{before}{marker}\n{tables()}"


if __name__ == "__main__":
    PAGE.write_text(updated_page(), "utf-8")
