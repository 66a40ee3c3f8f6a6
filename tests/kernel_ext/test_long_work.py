"""Progress bars and interrupts, in a real kernel, a terminal and a pipe."""

import os
import struct
import subprocess
import sys

import pytest
from jupyter_client.manager import start_new_kernel

from tests.tools import child_environment

SLOW_LOOP = """
import time
from alakazam.core.progress import track
for _ in track(range(14), "pondering"):
    time.sleep(0.1)
"""


@pytest.fixture(scope="module")
def kernel():
    manager, client = start_new_kernel(env=child_environment())
    run(client, "%load_ext alakazam")
    yield manager, client
    client.stop_channels()
    manager.shutdown_kernel(now=True)


def run(client, code, on_message=lambda message: None):
    """The reply to a cell, and the contents of its output messages by type."""
    outputs = {}

    def keep(message):
        outputs.setdefault(message["msg_type"], []).append(message["content"])
        on_message(message)

    return client.execute_interactive(code, output_hook=keep, timeout=120, stop_on_error=False)["content"], outputs


def test_a_notebook_shows_a_widget_and_closes_it(kernel):
    _, outputs = run(kernel[1], SLOW_LOOP)
    (shown,) = outputs["display_data"]
    assert "pondering" in shown["data"]["text/plain"]
    bar = shown["data"]["application/vnd.jupyter.widget-view+json"]["model_id"]
    assert bar in [closed["comm_id"] for closed in outputs["comm_close"]]
    assert "stream" not in outputs


def test_short_work_shows_nothing(kernel):
    _, outputs = run(kernel[1], SLOW_LOOP.replace("0.1", "0"))
    assert "display_data" not in outputs


def test_a_pipe_is_silent():
    finished = subprocess.run([sys.executable, "-c", SLOW_LOOP], capture_output=True, env=child_environment())
    assert (finished.returncode, finished.stdout, finished.stderr) == (0, b"", b"")


@pytest.mark.parametrize(("variables", "is_shown"), [({}, True), ({"TQDM_DISABLE": 1}, False)])
def test_a_terminal_shows_a_bar_unless_told_not_to(variables, is_shown):
    fcntl, termios = pytest.importorskip("fcntl"), pytest.importorskip("termios")
    screen, terminal = os.openpty()
    fcntl.ioctl(terminal, termios.TIOCSWINSZ, struct.pack("4H", 24, 80, 0, 0))
    with os.fdopen(screen, "rb", 0) as reader, os.fdopen(terminal, "wb", 0) as writer:
        subprocess.run([sys.executable, "-c", SLOW_LOOP], stderr=writer, env=child_environment(**variables), check=True)
        writer.write(b"end")
        assert (b"pondering" in reader.read(4096)) == is_shown


def test_an_interrupt_stops_a_cell_and_undoes_its_declarations(kernel):
    manager, client = kernel
    run(client, "%%tensor\nindices a:j in spacetime(10)\ntensor A_a")
    run(client, "from alakazam import *\nbefore = get_global_values()")
    run(client, "def endless(e):\n    while True:\n        print(simplify(symmetrise(e, *e.free_indices[:7])).is_zero)")
    printed = []

    def interrupt(message):
        if message["msg_type"] == "stream" and not printed:
            printed.append(message)
            manager.interrupt_kernel()

    reply, _ = run(client, "%%tensor\ntensor W_{abcdefg}\nW_{abcdefg} |> endless", interrupt)
    assert reply["ename"] == "KeyboardInterrupt"
    reply, _ = run(client, "assert get_global_values() == before and 'W' not in globals()")
    assert reply["status"] == "ok"
    _, outputs = run(client, r"%tensor A_a A^a + A^b A_b |> simplify")
    assert "2 A" in str(outputs.get("execute_result") or outputs["display_data"])
