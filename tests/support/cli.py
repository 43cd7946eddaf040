"""Run the `tgr` command."""

import contextlib
import io
import subprocess
import sys
from typing import NamedTuple

from tgr_exact.cli.main import run


class Run(NamedTuple):
    status: int
    out: str
    err: str


def tgr(*arguments):
    """In this process, which is quick."""
    out, err = io.StringIO(), io.StringIO()
    with contextlib.redirect_stdout(out), contextlib.redirect_stderr(err):
        status = run([str(argument) for argument in arguments])
    return Run(status, out.getvalue(), err.getvalue())


def tgr_process(*arguments, stdin=""):
    """In a process of its own."""
    command = [sys.executable, "-m", "tgr_exact", *map(str, arguments)]
    done = subprocess.run(command, input=stdin, capture_output=True, text=True, check=False)
    return Run(done.returncode, done.stdout, done.stderr)
