"""For commands that work through many items: where they are solved, and how far the work is."""

import sys
import time
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Annotated

import typer

from .terminal import note

_LOG_SECONDS = 30


@dataclass(frozen=True)
class ExecutorFlags:
    """The fields are the arguments of `open_executor`."""

    workers: Annotated[
        int | None,
        typer.Option(
            metavar="N", help="Work on N items at once. Default: one per core, or the whole cluster."
        ),
    ] = None
    scheduler: Annotated[
        str | None, typer.Option(metavar="ADDRESS", help="Work on the Dask cluster with this scheduler.")
    ] = None


@contextmanager
def showing_progress(total: int | None = None) -> Iterator[Callable[..., None]]:
    """A function of (text, done=0): a bar on a terminal's standard error, or else a note now and then."""
    if not sys.stderr.isatty():
        yield _occasional_notes()
        return
    from rich import progress
    from rich.console import Console

    clock = progress.TimeElapsedColumn() if total is None else progress.TimeRemainingColumn()
    columns = progress.BarColumn(20), clock, progress.TextColumn("{task.description}", markup=False)
    console = Console(stderr=True, soft_wrap=True)
    with progress.Progress(
        *columns, console=console, transient=True, redirect_stdout=sys.stdout.isatty()
    ) as bar:
        task = bar.add_task("", total=total)
        yield lambda text, done=0: bar.update(task, description=text, completed=done)


def _occasional_notes() -> Callable[..., None]:
    last = time.monotonic()

    def show(text: str, done: int = 0) -> None:
        nonlocal last
        if time.monotonic() - last >= _LOG_SECONDS:
            last = time.monotonic()
            note(text)

    return show
