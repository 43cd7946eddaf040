import subprocess
import sys
import time

import psutil
import pytest


class Processes:
    """Starts Python processes, and ends whatever is left of them after the test."""

    def __init__(self):
        self.started = []

    def python(self, *arguments, **options):
        pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}
        process = psutil.Popen([sys.executable, *map(str, arguments)], **pipes | options)
        self.started.append(process)
        return process

    def children(self, process):
        found = process.children(recursive=True)
        self.started += found
        return found

    @staticmethod
    def wait_until(condition):
        deadline = time.monotonic() + 60
        while not condition():
            assert time.monotonic() < deadline, "the condition never came true"
            time.sleep(0.02)

    def assert_gone(self, children):
        assert children
        self.wait_until(lambda: not any(map(_alive, children)))


def _alive(process):
    try:
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    except psutil.NoSuchProcess:
        return False


@pytest.fixture
def processes():
    owner = Processes()
    yield owner
    for process in filter(_alive, owner.started):
        process.kill()
    for process in owner.started:
        if isinstance(process, psutil.Popen):
            process.communicate()
