"""How each of many instances is solved."""

from dataclasses import asdict, dataclass

from ..model.fields import one_of
from ..model.instance import Instance
from ..model.result import OBJECTIVES, Result
from .limits import check_limit


@dataclass(frozen=True)
class SolverSettings:
    """Keyword arguments of `solve`. They are checked here, so that a bad one fails once and at once."""

    backend: str = "auto"
    method: str = "auto"
    time_limit: float | None = None
    memory_limit: float | None = None
    minimize: str | None = None

    def __post_init__(self) -> None:
        one_of("backend", self.backend, ("auto", "sat", "cpsat"))
        one_of("method", self.method, ("auto", "encoding", "algorithm"))
        if self.minimize is not None:
            one_of("objective", self.minimize, OBJECTIVES)
        check_limit("time_limit", self.time_limit)
        check_limit("memory_limit", self.memory_limit)

    def solve(self, instance: Instance) -> Result:
        """On one core, since others run beside it."""
        from ..solving.api import solve

        return solve(instance, **asdict(self), cores=1)
