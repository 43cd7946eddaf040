"""The `tgr` command: the list of commands, and the mapping from exceptions to exit statuses."""

import os
import sys
from importlib import import_module
from typing import Annotated

import typer

from .. import __version__
from ..model.errors import InputError, LimitReached
from .terminal import BAD_INPUT, FAILED, INTERRUPTED, UNDECIDED, note

# Each command is the function `command` of the module with its name.
COMMANDS = [
    "solve",
    "metrics",
    "verify",
    "explain",
    "closest",
    "enumerate",
    "export",
    "decode",
    "draw",
    "reduce",
    "validate",
    "generate",
    "census",
    "separate",
    "batch",
]


def _show_version(asked: bool) -> None:
    if asked:
        print(f"tgr-exact {__version__}")
        raise typer.Exit


def _root(
    version: Annotated[
        bool, typer.Option("--version", callback=_show_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Find a temporal graph with a given foremost, fastest, shortest or latest-departure matrix, or
    prove that none has it.

    Exit status: 0 answered, 1 a check failed or an internal fault, 2 bad input, 3 unknown, 130 interrupted.
    """


def _application(arguments: list[str]) -> typer.Typer:
    app = typer.Typer(
        add_completion=False,
        rich_markup_mode=None,
        pretty_exceptions_enable=False,
        context_settings={"help_option_names": ["-h", "--help"], "max_content_width": 110},
    )
    app.callback()(_root)
    for name in [name for name in COMMANDS if arguments[:1] == [name]] or COMMANDS:
        app.command(name)(import_module(f".{name}", __package__).command)
    return app


def run(arguments: list[str]) -> int:
    """Run one command line and return its exit status."""
    try:
        status = _application(arguments)(arguments or ["--help"], prog_name="tgr", standalone_mode=False)
        sys.stdout.flush()
        return status or 0
    except (KeyboardInterrupt, typer.Abort):
        return INTERRUPTED
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return FAILED
    except InputError as error:
        return _fail(f"error: {error}", BAD_INPUT)
    except LimitReached as error:
        return _fail(f"unknown: {error}", UNDECIDED)
    except MemoryError:
        return _fail("unknown: the machine ran out of memory", UNDECIDED)
    except Exception as error:
        if hasattr(error, "format_message"):  # a usage error; typer does not export their base class
            return _fail(f"error: {error.format_message()}", BAD_INPUT)
        if os.environ.get("TGR_DEBUG"):
            raise
        return _fail(f"internal fault: {type(error).__name__}: {error} (TGR_DEBUG=1 shows where)", FAILED)


def _fail(message: str, status: int) -> int:
    note(" ".join(message.splitlines()))
    return status


def main() -> None:
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="backslashreplace")
    sys.exit(run(sys.argv[1:]))
