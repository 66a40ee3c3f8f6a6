"""`make bench`: time every workload, check its result, and write the figures of docs/performance.md."""

import argparse
import sys

from tests.benchmarks import features, report
from tests.benchmarks.measure import measure

SYSTEMS = {"Alakazam": "with_alakazam", "Cadabra": "with_cadabra", "SymPy": "with_sympy", "FORM": "with_form"}

#: title, workload, arguments, repetitions, times faster than Cadabra that we must be
PEER_WORK = [
    ("`zero_sum(seed, 10)`", "zero_sum", (10, "VFSCH", True), 5, 30),
    ('`zero_sum(seed, 8, names="R")`', "zero_sum", (8, "R", True), 5, 30),
    ("The first from LaTeX, parsing included", "zero_sum_from_text", (10, "VFSCH"), 5, 3),
    ("The second from LaTeX, parsing included", "zero_sum_from_text", (8, "R"), 5, 3),
    ("Creating a Riemann tensor with its indices", "create_riemann", (), 200, 5),
    ("Bianchi identity by Young projection", "bianchi", (), 200, 12),
    ("`A_{abcd} S^{ab} = 0`", "symmetric_on_antisymmetric", (), 200, 10),
    ("Differentiating the polynomial", "polynomial", (), 200, 5),
]

LENGTHS = [4, 6, 10, 20, 50]
BY_RANK = {6: "V", 12: "FS", 18: "CH", 24: "R"}
#: (title, axis) -> workload, and its arguments at each point
SERIES = {
    ("Sums without symmetries", "factors in a term"): ("zero_sum", {n: (n, "VFSCH", False) for n in LENGTHS}),
    ("Sums with symmetries", "factors in a term"): ("zero_sum", {n: (n, "VFSCH", True) for n in LENGTHS}),
    ("Six factors without symmetries", "indices in a term"): (
        "zero_sum",
        {n: (6, s, False) for n, s in BY_RANK.items()},
    ),
    ("Six factors with symmetries", "indices in a term"): ("zero_sum", {n: (6, s, True) for n, s in BY_RANK.items()}),
    ("Derivative of Xⁿ", "n"): ("monomial", {n: (n,) for n in (2, 8, 16, 40, 100)}),
}

#: title, workload, argument, target in seconds
OWN_WORK = [
    ("50 equal antisymmetric matrices in a ring", "ring", 50, 0.05),
    ("20 Riemann tensors contracted in pairs", "riemann_pairs", 20, 0.05),
    ("ε ε in 11 dimensions, fully contracted", "epsilon_squared", 11, 0.05),
    ("Derivative of X¹⁰⁰", "monomial", 100, 0.05),
]


def logged(label, *args, **options):
    figures = measure(*args, **options)
    print(f"{label}: {report.cell(figures)}", flush=True)
    return figures


def _worst_or_fastest(figures):
    return 0 if "failure" in figures or figures["wrong"] else figures["run"]


def peers():
    rows = []
    for title, workload, args, repeats, target in PEER_WORK:
        # A brief run can fall wholly into a slow moment of the machine, so the systems take turns at several.
        rounds = [
            {name: logged(f"{title}, {name}", m, workload, *args, repeats=repeats) for name, m in SYSTEMS.items()}
            for _ in range(1 if repeats < 100 else 5)
        ]
        row = {name: min((one[name] for one in rounds), key=_worst_or_fastest) for name in SYSTEMS}
        rows.append((title, row, target))
    report.write_peers(rows)
    return [row["Alakazam"] for _, row, _ in rows]


def series():
    curves = {}
    for (title, axis), (workload, points) in SERIES.items():
        for name, module in SYSTEMS.items():
            curve = curves.setdefault((title, axis), {}).setdefault(name, {})
            for size, args in points.items():
                curve[size] = logged(f"{title}, {size}, {name}", module, workload, *args, repeats=3)
                if "failure" in curve[size]:  # it would fail at every larger size too
                    break
    report.write_series(curves)
    return [figures for systems in curves.values() for figures in systems["Alakazam"].values()]


def own():
    rows = [(title, logged(title, "with_alakazam", work, size), target, None) for title, work, size, target in OWN_WORK]
    for module in features.case_modules():
        cases = features.load_cases(module)
        for title, (_, target) in cases.CASES.items():
            # One run in a new process, so that nothing is remembered from an earlier one.
            figures = logged(title, "features", "case", module, title, repeats=1, seconds=900, memory=0)
            has_form = title in getattr(cases, "FORM_PROGRAMS", {})
            form = logged(f"{title}, FORM", "features", "form_case", module, title) if has_form else None
            rows.append((title, figures, target, form))
    rows.append(("`import alakazam`, after SymPy", logged("import", "features", "importing"), 0.2, None))
    report.write_own(rows)
    return [figures for _, figures, _, _ in rows]


def scale():
    sizes = (10_000, 100_000, 1_000_000)
    rows = {count: logged(f"{count:,} terms", "features", "long_sum", count, seconds=900) for count in sizes}
    report.write_scale(rows)
    return list(rows.values())


def main():
    parts = {part.__name__: part for part in (peers, series, own, scale)}
    parser = argparse.ArgumentParser(prog="make bench", description=__doc__)
    parser.add_argument("--only", choices=parts, action="append", help="run this part alone; may be repeated")
    ours = [figures for name in parser.parse_args().only or parts for figures in parts[name]()]
    if any(figures.get("wrong") or "failure" in figures for figures in ours):
        sys.exit("Alakazam failed, or gave a wrong result, on a workload above.")


if __name__ == "__main__":
    main()
