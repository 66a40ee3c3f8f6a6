"""Progress bars for long work, and the point at which compiled loops can be interrupted."""

from __future__ import annotations

import os
import sys
from collections.abc import Iterable, Iterator, Sized
from contextvars import ContextVar
from time import monotonic
from typing import TypeVar

_Item = TypeVar("_Item")
_DELAY = 1.0
_tracking: ContextVar[bool] = ContextVar("tracking", default=False)


def breathe() -> None:
    """Do nothing, in the interpreter: compiled code calls this so that Python can deliver an interrupt."""


def track(items: Iterable[_Item], description: str) -> Iterable[_Item]:
    """`items`, with a progress bar once the loop over them has lasted a second."""
    if isinstance(items, Sized) and len(items) < 8:
        return items
    return _tracked(items, description)


def _tracked(items: Iterable[_Item], description: str) -> Iterator[_Item]:
    deadline = monotonic() + _DELAY
    remaining = iter(items)
    done = 0
    for item in remaining:
        yield item
        done += 1
        if monotonic() > deadline:
            break
    else:
        return
    if _tracking.get() or not _has_viewer():
        yield from remaining
        return
    from tqdm.auto import tqdm

    total = len(items) if isinstance(items, Sized) else None
    bar = tqdm(desc=description, total=total, initial=done, leave=False, unit=" terms")
    try:
        _tracking.set(True)
        for item in remaining:
            yield item
            bar.update()
    finally:
        _tracking.set(False)
        bar.total = None  # or else a notebook keeps an unfinished bar, in red
        bar.close()


def _has_viewer() -> bool:
    """Whether this is a notebook or a terminal, and not a pipe."""
    if os.environ.get("TQDM_DISABLE"):  # tqdm's own switch, which its notebook widget ignores
        return False
    ipython = sys.modules.get("IPython")
    in_kernel = ipython is not None and hasattr(ipython.get_ipython(), "kernel")
    return in_kernel or (sys.stderr is not None and sys.stderr.isatty())
