"""A progress line on standard error, when that is a terminal; or a log of the stages."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from .terminal import note


@contextmanager
def progress_line(verbose: bool = False) -> Iterator[Callable[[str], None] | None]:
    """Yields a callback that shows the stage next to the time so far. The line goes when the work ends."""
    if verbose:
        started = time.monotonic()
        yield lambda stage: note(f"{time.monotonic() - started:.2f} s, {stage}")
        return
    if not sys.stderr.isatty():
        yield None
        return
    from rich.console import Console
    from rich.progress import Progress, SpinnerColumn, TextColumn, TimeElapsedColumn

    columns = SpinnerColumn(), TimeElapsedColumn(), TextColumn("{task.description}", markup=False)
    with Progress(*columns, console=Console(stderr=True), transient=True, redirect_stdout=False) as display:
        task = display.add_task("starting")
        yield lambda stage: display.update(task, description=stage)
