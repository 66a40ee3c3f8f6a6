"""Real JupyterLab, started by the `alakazam` command and driven in Chromium.

Set ALAKAZAM_SCREENSHOTS to a folder to keep pictures of the notebook in the light and the dark theme.
"""

import json
import os
import secrets
import shutil
import subprocess
import sys
import time
from pathlib import Path

import nbformat
import psutil
import pytest

from tests.kernel_ext import notebook
from tests.tools import child_environment, require

MAIN_CELL = "%%tensor\n" + notebook.MAIN_CELL
EXPLORER_CELL = r"""from alakazam import *
start = LT"F_{\mu\nu} S^{\mu\nu} + F_{\mu\nu} F^{\nu\mu} + 3 F_{\rho\sigma} F^{\rho\sigma}"
explore(start)"""
GALLERY_CELL = """from tests.printing import gallery
with Workspace():
    display(*gallery.everything())"""
STEPS_CELL = (
    "%%tensor --steps\n" r"start |> simplify |> substitute(F_{\mu\nu} -> 2 \partial_{[\mu} A_{\nu]}) |> simplify"
)
MISTAKEN_CELL = "%%tensor\nX_z\n" r"A_\mu A^\mu A_\mu"
CELLS = ["%load_ext alakazam", MAIN_CELL, EXPLORER_CELL, "current_workspace()", GALLERY_CELL, STEPS_CELL]
CELLS += [MISTAKEN_CELL, "%%tensor\nL\n"]
CHROMIUM_FLAGS = ["--disable-gpu", "--disable-quic", "--disable-background-networking", "--disable-component-update"]
SETTINGS = {
    "@jupyterlab/apputils-extension:themes": {"adaptive-theme": True},
    "@jupyterlab/apputils-extension:notification": {"fetchNews": "false", "checkForUpdates": False},
    "@jupyterlab/notebook-extension:tracker": {"windowingMode": "none", "maxNumberOutputs": 1000},
}
PATIENCE_SECONDS = 120


def wait_for(condition):
    deadline = time.monotonic() + PATIENCE_SECONDS
    while not (result := condition()):
        assert time.monotonic() < deadline, "timed out"
        time.sleep(0.2)
    return result


@pytest.fixture(scope="module")
def chromium():
    path = next(filter(None, map(shutil.which, ["chromium", "chromium-browser", "google-chrome"])), None)
    require(path, "needs Chromium or Chrome on the PATH")
    return path


@pytest.fixture(scope="module")
def notebook_url(chromium, tmp_path_factory):
    home = tmp_path_factory.mktemp("jupyter")
    folder, token = home / "notebooks", secrets.token_hex()
    folder.mkdir()
    kernel = {"kernelspec": {"name": "python3", "display_name": "Python 3"}}
    cells = list(map(nbformat.v4.new_code_cell, CELLS))
    nbformat.write(nbformat.v4.new_notebook(cells=cells, metadata=kernel), folder / "trial.ipynb")
    for plugin, values in SETTINGS.items():
        path = home / "config/lab/user-settings" / f"{plugin.replace(':', '/')}.jupyterlab-settings"
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(json.dumps(values))

    installed = shutil.which("alakazam", path=Path(sys.executable).parent)
    command = [installed] if installed else [sys.executable, "-m", "kernel_ext.cli"]
    flags = ["--no-browser", "--allow-root", "--ip=127.0.0.1", "--port=0", "--LabApp.extension_manager=readonly"]
    folders = {f"JUPYTER_{name.upper()}_DIR": home / name for name in ("config", "data", "runtime")}
    environment = child_environment(JUPYTER_TOKEN=token, IPYTHONDIR=home / "ipython", **folders)
    server = psutil.Popen([*command, folder, *flags], env=environment, stdin=subprocess.DEVNULL)
    try:
        wait_for(lambda: server.poll() is not None or list(home.glob("runtime/jpserver-*-open.html")))
        (record,) = home.glob("runtime/jpserver-*.json")
        yield f"http://127.0.0.1:{json.loads(record.read_text())['port']}/lab/tree/trial.ipynb?token={token}"
    finally:
        started = [server, *server.children(recursive=True)] if server.poll() is None else []
        for process in started:
            process.kill()
        psutil.wait_procs(started, timeout=10)


@pytest.fixture(scope="module")
def page(chromium, notebook_url):
    """The notebook, after "Run All"."""
    from playwright.sync_api import expect, sync_playwright

    expect.set_options(timeout=1000 * PATIENCE_SECONDS)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=chromium, args=CHROMIUM_FLAGS)
        page = browser.new_page(viewport={"width": 1280, "height": 900}, device_scale_factor=2)
        page.set_default_timeout(1000 * PATIENCE_SECONDS)
        page.goto(notebook_url)
        page.get_by_text("(ipykernel) | Idle").wait_for()
        page.get_by_role("menuitem", name="Run", exact=True).click()
        page.locator("#jp-mainmenu-run").get_by_text("Run All Cells", exact=True).click()
        expect(cell(page, MISTAKEN_CELL).locator(".jp-InputPrompt")).to_have_text(f"[{len(CELLS) - 1}]:")
        yield page
        browser.close()


def cell(page, source):
    return page.locator(".jp-Notebook .jp-CodeCell").nth(CELLS.index(source))


def formulas(place):
    """The MathML that MathJax keeps beside each formula that it has typeset."""
    return place.locator("mjx-container mjx-assistive-mml")


def test_the_main_cell_is_typeset(page):
    from playwright.sync_api import expect

    expect(formulas(cell(page, MAIN_CELL))).to_have_count(2)
    first, second = formulas(cell(page, MAIN_CELL)).all_text_contents()
    assert first == "2FμνFμν"
    assert second.count("∂") == 4 and second.count("A") == 2


def test_mathjax_typesets_every_kind_of_object(page):
    from playwright.sync_api import expect

    outputs = cell(page, GALLERY_CELL).locator(".jp-OutputArea-output")
    wait_for(lambda: outputs.count() > 100)
    expect(formulas(cell(page, GALLERY_CELL))).to_have_count(outputs.count())
    # MathJax shows an unknown command in red, and any other mistake as an merror.
    assert page.locator("mjx-merror, merror, [mathcolor=red]").all_text_contents() == []
    assert "</svg><script>μ" in formulas(cell(page, GALLERY_CELL)).all_text_contents()


def test_a_mistake_stops_run_all_with_no_traceback(page):
    from playwright.sync_api import expect

    output = cell(page, MISTAKEN_CELL).locator(".jp-OutputArea")
    expect(output).to_contain_text("more than twice")
    assert "Traceback" not in output.inner_text()
    expect(cell(page, CELLS[-1]).locator(".jp-InputPrompt")).to_have_text("[ ]:")


def test_a_click_in_the_explorer_changes_the_result(page):
    from playwright.sync_api import expect

    explorer = cell(page, EXPLORER_CELL)
    expect(formulas(explorer)).to_contain_text("Sμν")
    explorer.get_by_role("button", name="simplify", exact=True).click()
    expect(formulas(explorer)).to_have_text("2FμνFμν")
    explorer.get_by_text("Pipeline", exact=True).click()
    expect(explorer.locator(".jp-OutputArea pre")).to_contain_text("start |> simplify")
    explorer.get_by_text("Diagram", exact=True).click()
    expect(explorer.locator(".jp-OutputArea svg text", has_text="F")).to_have_count(2)


def test_tab_completes_a_name(page):
    from playwright.sync_api import expect

    editor = cell(page, CELLS[-1]).locator(".cm-content")
    editor.click()
    page.keyboard.press("Control+End")
    page.keyboard.type("L |> hard_sim")
    page.keyboard.press("Tab")
    suggestion = page.locator(".jp-Completer-item", has_text="hard_simplify")
    wait_for(lambda: "hard_simplify" in editor.inner_text() or suggestion.first.is_visible())
    if suggestion.first.is_visible():
        page.keyboard.press("Enter")
    expect(editor).to_contain_text("L |> hard_simplify")


@pytest.mark.parametrize("theme", ["dark", "light"])
def test_formulas_follow_the_theme(page, theme):
    page.emulate_media(color_scheme=theme)
    page.locator(f"body[data-jp-theme-light={str(theme == 'light').lower()}]").wait_for(state="attached")
    page.locator("#jupyterlab-splash").wait_for(state="detached")
    for source in (MAIN_CELL, EXPLORER_CELL):
        ink = cell(page, source).locator("mjx-container").first.evaluate("node => getComputedStyle(node).color")
        assert ink.partition("(")[2].startswith("255" if theme == "dark" else "0")
    if folder := os.environ.get("ALAKAZAM_SCREENSHOTS"):
        shown = {"main-cell": MAIN_CELL, "explorer": EXPLORER_CELL, "workspace": CELLS[3], "steps": STEPS_CELL}
        for name, source in (shown | {"mistake": MISTAKEN_CELL}).items():
            cell(page, source).screenshot(path=Path(folder, f"{name}-{theme}.png"))
