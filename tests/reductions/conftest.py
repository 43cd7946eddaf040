from contextlib import nullcontext

import pytest


class InProcess:
    def run(self, function, items):
        return enumerate(map(function, items))


@pytest.fixture(autouse=True)
def no_worker_start_up(request, monkeypatch):
    """Starting a worker takes a second, so only the tests that ask for `real_workers` have them."""
    if "real_workers" not in request.fixturenames:
        monkeypatch.setattr("tgr_exact.validation.harness.open_executor", lambda *_: nullcontext(InProcess()))


@pytest.fixture
def real_workers():
    """Turns `no_worker_start_up` off."""
