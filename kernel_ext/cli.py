"""The `alakazam` command."""

from __future__ import annotations

import argparse
import os
import shutil
import subprocess
import sys
import warnings
from collections.abc import Sequence
from pathlib import Path
from typing import Any

import alakazam
from alakazam.core.errors import AlakazamError, InvalidArgument
from alakazam.notation.source import MAX_CHARACTERS, check_length
from alakazam.printing.letters import words_latex
from alakazam.printing.unicode import to_text
from alakazam.storage.decoding import decode_text
from kernel_ext.session import shown_results

DEFAULT_FOLDER = "alakazam-notebooks"
FIRST_TUTORIAL = "getting_started.ipynb"
_MAX_BYTES = 4 * MAX_CHARACTERS + 4
_HELP = f"""\
usage: alakazam [FOLDER] [JupyterLab's flags]
       alakazam run FILE [--latex]

The first form copies the tutorials to FOLDER (default {DEFAULT_FOLDER}), overwriting
nothing, and opens JupyterLab there. The second runs a file of %%tensor statements
(- is standard input) and prints one result a line.
"""


def main(arguments: Sequence[str] | None = None) -> int:
    """Run the command, and return its exit status."""
    arguments = list(sys.argv[1:] if arguments is None else arguments)
    try:
        if arguments[:1] in (["-h"], ["--help"], ["--version"]):
            print(f"alakazam {alakazam.__version__}" if arguments[0] == "--version" else _HELP.rstrip())
            return 0
        return _run(arguments[1:]) if arguments[:1] == ["run"] else _open_lab(arguments)
    except BrokenPipeError:  # as under `| head`; Python would complain again when it flushes at exit
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 1
    except (AlakazamError, OSError) as error:
        is_file = isinstance(error, OSError) and error.filename
        print(f"{error.filename}: {error.strerror}" if is_file else error, file=sys.stderr)  # type: ignore[union-attr]
        return 1
    except KeyboardInterrupt:
        return 130


def _run(arguments: list[str]) -> int:
    parser = argparse.ArgumentParser(prog="alakazam run", description="Run a text file of %%tensor statements.")
    parser.add_argument("file", metavar="FILE", help="the file, or - for standard input")
    parser.add_argument("--latex", action="store_true", help="print the results as LaTeX")
    options = parser.parse_args(arguments)
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")
    if options.file == "-":
        data = sys.stdin.buffer.read(_MAX_BYTES + 1)
    else:
        with open(options.file, "rb") as file:
            data = file.read(_MAX_BYTES + 1)
    check_length(len(data) // 4 - 1 + (len(data) > _MAX_BYTES))
    text = decode_text(data, "standard input" if options.file == "-" else options.file)
    with warnings.catch_warnings():
        warnings.showwarning = _show_warning
        for result in shown_results(text, {}):
            print(" ".join((_latex(result) if options.latex else to_text(result)).splitlines()), flush=True)
    return 0


def _show_warning(message: Any, category: Any, filename: str, lineno: int, file: Any = None, line: Any = None) -> None:
    print(f"line {lineno}: warning: {message}" if filename == "<tensor>" else f"warning: {message}", file=sys.stderr)


def _latex(result: Any) -> str:
    try:
        return words_latex(str(result)) if isinstance(result, bool) else alakazam.to_latex(result)
    except InvalidArgument:
        return words_latex(to_text(result))


def copy_tutorials(folder: Path) -> None:
    """Copy each tutorial that the folder does not have."""
    package = Path(__file__).parent
    tutorials = package / "tutorials" if (package / "tutorials").is_dir() else package.parent / "notebooks"
    folder.mkdir(parents=True, exist_ok=True)
    for tutorial in sorted(tutorials.glob("*.ipynb")):
        if not os.path.lexists(folder / tutorial.name):
            shutil.copyfile(tutorial, folder / tutorial.name)


def _open_lab(arguments: list[str]) -> int:
    has_folder = bool(arguments) and not arguments[0].startswith("-")
    folder = Path(arguments[0] if has_folder else DEFAULT_FOLDER).expanduser().resolve()
    if folder.is_file():
        raise InvalidArgument(f"{arguments[0]} is a file, not a folder; to run its statements use: alakazam run FILE")
    copy_tutorials(folder)
    command = [sys.executable, "-m", "jupyterlab", f"--ServerApp.root_dir={folder}"]
    if (folder / FIRST_TUTORIAL).exists() and not any("default_url" in flag for flag in arguments):
        command.append(f"--LabApp.default_url=/lab/tree/{FIRST_TUTORIAL}")
    command += arguments[has_folder:]
    if os.name != "posix":
        return subprocess.call(command)
    os.execv(sys.executable, command)  # JupyterLab takes our place, so that signals reach it


if __name__ == "__main__":
    sys.exit(main())
