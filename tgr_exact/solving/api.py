"""`solve`: run a decision under limits and turn whatever happens into a Result."""

from collections.abc import Callable
from dataclasses import replace

from ..backends.processes import Limits
from ..model.errors import InputError, LimitReached, shown
from ..model.fields import one_of
from ..model.instance import Instance
from ..model.result import OBJECTIVES, REALIZABLE, UNKNOWN, UNREALIZABLE, Result
from .deciding import decide
from .direct import check_algorithm_applies, is_polynomial
from .outcomes import Realized, Refuted, SecondLane
from .settings import Settings, first_lane
from .supervising import Supervisor, sentence
from .tasks import finish

Progress = Callable[[str], None]

_INSTANT_VERTICES = 60


def solve(
    instance: Instance,
    backend: str = "auto",
    method: str = "auto",
    time_limit: float | None = None,
    minimize: str | None = None,
    *,
    memory_limit: float | None = None,
    cores: int = 2,
    progress: Progress | None = None,
) -> Result:
    """Find a temporal graph that meets the instance, or prove that none of any lifetime does.

    backend: "auto", "sat" (PySAT) or "cpsat" (OR-Tools).
    method: "auto"; "encoding" always compiles; "algorithm" uses the paper's direct algorithms only.
    time_limit, memory_limit: seconds and MB; only these give `unknown`.
    minimize: "labels", "labels-per-edge", "edges" or "lifetime".
    cores: with 2 or more, a hard instance gets a second process.
    progress: called with a short text whenever the stage changes.

    >>> solve(Instance([[0, 1, 2], [1, 0, 2], [3, 2, 0]], "foremost", max_labels=1)).status
    'realizable'
    """
    limits = Limits(time_limit, memory_limit)
    check_instance(instance)
    settings = Settings(backend, method, first_lane(cores))
    if method == "algorithm":
        check_algorithm_applies(instance)
    if minimize is not None:
        if method == "algorithm":
            raise InputError("no direct algorithm minimises; use method auto or encoding")
        from .optimising import minimise

        return minimise(instance, one_of("objective", minimize, OBJECTIVES), settings, limits, progress)

    supervisor = Supervisor(limits, progress)
    unlimited = time_limit is None and memory_limit is None
    try:
        if (
            method != "encoding"
            and is_polynomial(instance)
            and (unlimited or instance.n <= _INSTANT_VERTICES)
        ):
            answer = finish(decide(instance, settings))
        else:
            answer = run_decision(instance, settings, supervisor)
    except LimitReached as limit:
        return unknown_result(instance, limit, supervisor)
    return result_of(instance, answer, limits)


def check_instance(instance: object) -> None:
    if not isinstance(instance, Instance):
        raise InputError(
            f"expected an Instance, not {shown(instance)}; Instance.from_dict reads the JSON form"
        )


def result_of(instance: Instance, answer: Realized | Refuted, limits: Limits) -> Result:
    if isinstance(answer, Realized):
        return Result(REALIZABLE, answer.graph, answer.method, None, instance.names, limits.elapsed)
    return Result(
        UNREALIZABLE, None, answer.method, answer.reason, instance.names, limits.elapsed, None, answer.entries
    )


def unknown_result(instance: Instance, limit: LimitReached, supervisor: Supervisor) -> Result:
    reason = f"{sentence(limit)} {supervisor.ruled_out()}"
    return Result(
        UNKNOWN, None, supervisor.stage or "starting", reason, instance.names, supervisor.limits.elapsed
    )


def run_decision(instance: Instance, settings: Settings, supervisor: Supervisor) -> Realized | Refuted:
    def on_event(event: object) -> None:
        if isinstance(event, SecondLane):
            supervisor.start(_job, instance, replace(settings, lane="second"))

    return supervisor.run(_job, instance, settings, on_event=on_event)


def _job(instance: Instance, settings: Settings) -> Realized | Refuted:
    from .tidy import tidied

    answer = finish(decide(instance, settings))
    return replace(answer, graph=tidied(instance, answer.graph)) if isinstance(answer, Realized) else answer
