"""The time and memory that a census may take."""

import os
import time

from ...model.errors import LimitReached
from ..limits import check_limit

_MB = 1 << 20


class Budget:
    def __init__(self, time_limit: float | None, memory_limit: float | None) -> None:
        self.seconds = check_limit("time_limit", time_limit)
        self.megabytes = check_limit("memory_limit", memory_limit) or _machine_megabytes() / 2
        self.started = time.monotonic()

    def check(self, held: int = 0) -> None:
        """`held` estimates the bytes in use. A partial count is worthless, so a limit raises."""
        if self.seconds is not None and time.monotonic() - self.started > self.seconds:
            raise LimitReached(f"the census was not complete after {self.seconds:g} s")
        if held > self.megabytes * _MB:
            raise LimitReached(f"the census needs more than {self.megabytes:.0f} MB")

    def remaining(self) -> float | None:
        """The seconds that are left."""
        self.check()
        return self.seconds and max(self.started + self.seconds - time.monotonic(), 1e-3)


def _machine_megabytes() -> float:
    try:
        return os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES") / _MB
    except (AttributeError, ValueError, OSError):
        return 8192
