import os
import subprocess
import sys

import pytest

from kernel_ext import cli
from tests.kernel_ext.notebook import MAIN_CELL
from tests.tools import ROOT, child_environment

RESULTS = ["2 F_{μν} F^{μν}", "∂_{μ}∂^{μ}A_{ρ} - ∂_{ρ}∂_{μ}A^{μ}"]


@pytest.fixture
def run(tmp_path, capsys):
    def run(content, *flags):
        path = tmp_path / "work.txt"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        status = cli.main(["run", str(path), *flags])
        out, err = capsys.readouterr()
        return status, out.splitlines(), err

    return run


def test_the_main_cell_from_standard_input_in_an_ascii_locale():
    command = [sys.executable, "-m", "kernel_ext.cli", "run", "-"]
    environment = child_environment(LC_ALL="C", PYTHONIOENCODING="ascii")
    done = subprocess.run(command, input=MAIN_CELL.encode(), env=environment, capture_output=True, timeout=120)
    assert (done.returncode, done.stdout.decode().splitlines(), done.stderr) == (0, RESULTS, b"")


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be"])
@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
def test_encodings_and_line_ends(run, encoding, newline):
    text = ("%%tensor\n" + MAIN_CELL.replace(r"\nu", "ν")).replace("\n", newline)
    assert run(text.encode(encoding)) == (0, RESULTS, "")


def test_latex(run):
    status, lines, _ = run(MAIN_CELL + "\nL |> cong(L)\n" + " + ".join(f"a_{{{k}}}" for k in range(500)), "--latex")
    assert (status, len(lines), lines[0]) == (0, 4, r"2 F_{\mu\nu} F^{\mu\nu}")
    assert "True" in lines[2] and lines[3].count("a_") == 500


def test_a_long_result_is_printed_whole_on_one_line(run):
    (line,) = run(" + ".join(f"a_{{{k}}}" for k in range(500)))[1]
    assert line.count("a_") == 500


def test_a_mistake(run):
    status, lines, message = run("X\nX_{")
    assert (status, lines) == (1, [])
    assert message.splitlines()[:3] == ["line 2: X_{", " " * 10 + "^", "this { is never closed"]


def test_a_warning_goes_to_standard_error(run):
    status, lines, message = run("X\nX_z")
    assert (status, lines) == (0, ["X", "X_{z}"]) and message.startswith("line 2: warning: z is not a declared index")


@pytest.mark.parametrize(("content", "cause"), [("µ".encode("latin-1") + b" m", "UTF-8"), (b"m" * 10_000_001, "limit")])
def test_a_file_that_cannot_be_read(run, content, cause):
    status, lines, message = run(content)
    assert (status, lines) == (1, []) and cause in message


def test_a_missing_file(tmp_path, capsys):
    assert cli.main(["run", str(tmp_path / "none")]) == 1
    assert "none: No such file" in capsys.readouterr().err


@pytest.mark.skipif(os.name != "posix", reason="replaces the process")
@pytest.mark.parametrize(("arguments", "name"), [([], "alakazam-notebooks"), (["my work"], "my work")])
def test_the_tutorials_are_copied_and_opened(tmp_path, monkeypatch, arguments, name):
    commands = []
    monkeypatch.setattr(os, "execv", lambda _, command: commands.append(command))
    monkeypatch.chdir(tmp_path)
    cli.main([*arguments, "--no-browser"])
    folder = tmp_path / name
    assert {path.name for path in folder.iterdir()} == {path.name for path in ROOT.glob("notebooks/*.ipynb")}
    (folder / cli.FIRST_TUTORIAL).write_text("mine")
    cli.main(arguments)
    assert (folder / cli.FIRST_TUTORIAL).read_text() == "mine"
    assert commands[0][1:4] == ["-m", "jupyterlab", f"--ServerApp.root_dir={folder}"]
    assert commands[0][-1] == "--no-browser"


def test_a_file_is_not_taken_for_a_folder(tmp_path, capsys):
    (tmp_path / "work.txt").touch()
    assert cli.main([str(tmp_path / "work.txt")]) == 1
    assert "alakazam run FILE" in capsys.readouterr().err
