"""Writing the figures between the marks in docs/performance.md."""

import os
import platform
import re
from pathlib import Path

DOCS = Path(__file__).parents[2] / "docs"
COLOURS = {"Alakazam": "#0072b2", "Cadabra": "#d55e00", "SymPy": "#009e73", "FORM": "#cc79a7"}


def duration(seconds):
    unit, scale = ("s", 1) if seconds >= 1 else ("ms", 1e3) if seconds >= 1e-3 else ("µs", 1e6)
    return f"{seconds * scale:.0f} {unit}" if seconds * scale >= 10 else f"{seconds * scale:.1f} {unit}"


def cell(figures, with_build=False):
    if "failure" in figures:
        return figures["failure"]
    build = f" (+ {duration(figures['build'])})" if with_build and figures["build"] > figures["run"] / 100 else ""
    return duration(figures["run"]) + build + (" ✗" if figures["wrong"] else "")


def table(header, rows):
    return "\n".join("| " + " | ".join(row) + " |" for row in [header, ["---"] * len(header), *rows])


def replace_section(name, text):
    page = DOCS / "performance.md"
    pattern = re.compile(rf"(<!-- {name} -->\n).*?(<!-- end -->)", re.DOTALL)
    page.write_text(pattern.sub(lambda match: f"{match[1]}{text}\n{match[2]}", page.read_text("utf-8")), "utf-8")


def _machine():
    described = Path("/proc/cpuinfo")
    model = re.search(r"model name\s*: (.*)", described.read_text()) if described.exists() else None
    return f"{model[1] if model else platform.machine()}, {os.cpu_count()} cores, Python {platform.python_version()}"


def _against_cadabra(row, target):
    if "failure" in row["Alakazam"] or "failure" in row["Cadabra"]:
        return ["", f"{target}×"]
    ratio = row["Cadabra"]["run"] / row["Alakazam"]["run"]
    return [
        f"{ratio:.0f}×" if ratio >= 10 else f"{ratio:.1f}×",
        f"{target}×" + ("" if ratio >= target else ", **missed**"),
    ]


def write_peers(rows):
    systems = list(rows[0][1])
    versions = {name: row[name]["version"] for name in systems for _, row, _ in rows if "version" in row[name]}
    body = [
        [title, *(cell(row[s], True) for s in systems), *_against_cadabra(row, target)] for title, row, target in rows
    ]
    caption = f"{_machine()}. " + "; ".join(f"{name} {version}" for name, version in versions.items()) + "."
    replace_section("peers", table(["Work", *systems, "Against Cadabra", "Target"], body) + "\n\n" + caption)


def write_own(rows):
    def verdict(figures, target):
        if target is None:
            return ""
        return duration(target) + ("" if figures.get("run", target + 1) <= target else ", **missed**")

    body = [
        [title, cell(figures, "build" in figures), verdict(figures, target), cell(form) if form else ""]
        for title, figures, target, form in rows
    ]
    replace_section("own", table(["Work", "Alakazam", "Target", "FORM"], body))


def write_scale(rows):
    body = [
        [f"{count:,}", figures["failure"], "", "", ""]
        if "failure" in figures
        else [
            f"{count:,}",
            cell(figures),
            duration(figures["run"] / count),
            duration(figures["build"] / count),
            f"{figures['peak'] / 1e9:.2f} GB",
        ]
        for count, figures in rows.items()
    ]
    replace_section("scale", table(["Terms", "`hard_simplify`", "per term", "Building, per term", "Peak memory"], body))


def write_series(curves):
    from matplotlib.figure import Figure

    figure = Figure(figsize=(12, 7), layout="constrained")
    *panels, legend = figure.subplots(2, 3).flat
    tables = []
    for panel, ((title, axis), systems) in zip(panels, curves.items(), strict=True):
        sizes = list(systems["Alakazam"])
        for name, curve in systems.items():
            timed = {size: figures for size, figures in curve.items() if "failure" not in figures}
            panel.plot(list(timed), [f["run"] for f in timed.values()], "o-", color=COLOURS[name], label=name)
            wrong = {size: figures["run"] for size, figures in timed.items() if figures["wrong"]}
            panel.plot(list(wrong), list(wrong.values()), "kx", markersize=11, label="terms left over")
        panel.set(title=title, xlabel=axis, ylabel="seconds", xscale="log", yscale="log")
        panel.set_xticks(sizes, [str(size) for size in sizes])
        panel.set_xticks([], minor=True)
        panel.grid(alpha=0.3)
        body = [
            [name, *(cell(curve[size]) if size in curve else "" for size in sizes)] for name, curve in systems.items()
        ]
        tables.append(table([f"{title}, by {axis}", *map(str, sizes)], body))
    handles = dict(zip(*reversed(panels[0].get_legend_handles_labels()), strict=True))
    legend.legend(handles.values(), handles, loc="center", fontsize="large")
    legend.axis("off")
    (DOCS / "images").mkdir(exist_ok=True)
    figure.savefig(DOCS / "images" / "benchmarks.png", dpi=80)
    replace_section("series", "![Time against size for each system](images/benchmarks.png)\n\n" + "\n\n".join(tables))
