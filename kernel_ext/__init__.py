"""The IPython extension and the command line."""

from __future__ import annotations

from typing import Any

from kernel_ext.session import run_statements

__all__ = ["load_ipython_extension", "run_statements", "unload_ipython_extension"]


def load_ipython_extension(shell: Any) -> None:
    """Add `%%tensor`, `%tensor`, the literals `T"…"` and `LT"…"`, and completion. Loading twice is harmless."""
    from kernel_ext.completion import complete_in_cell
    from kernel_ext.lists import typeset_lists
    from kernel_ext.literals import rewrite_literals
    from kernel_ext.magics import TensorMagics

    shell.register_magics(TensorMagics)
    typeset_lists(shell, on=True)
    if rewrite_literals not in shell.input_transformers_post:
        shell.input_transformers_post.append(rewrite_literals)
    if complete_in_cell not in shell.Completer.custom_matchers:
        shell.Completer.custom_matchers.append(complete_in_cell)


def unload_ipython_extension(shell: Any) -> None:
    """Undo `load_ipython_extension`."""
    from kernel_ext.completion import complete_in_cell
    from kernel_ext.lists import typeset_lists
    from kernel_ext.literals import rewrite_literals

    typeset_lists(shell, on=False)
    for kind in ("line", "cell"):
        shell.magics_manager.magics[kind].pop("tensor", None)
    shell.input_transformers_post[:] = [t for t in shell.input_transformers_post if t is not rewrite_literals]
    shell.Completer.custom_matchers[:] = [m for m in shell.Completer.custom_matchers if m is not complete_in_cell]
