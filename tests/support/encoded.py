"""Run one encoding on its own, in this process."""

from tgr_exact import Instance, verify
from tgr_exact.encodings.problem import Problem
from tgr_exact.solving.mirror import Mirror
from tgr_exact.solving.rungs import Failed, attempt
from tgr_exact.solving.tasks import finish


def problem_of(data):
    instance = Instance.from_dict(data)
    return Problem.of(Mirror.of(instance).image if instance.metric == "latest-departure" else instance)


def satisfiable(kind, data, backend="sat"):
    """Whether the formula at the sufficient rung has a model. Labels that it gives must verify."""
    instance, problem = Instance.from_dict(data), problem_of(data)
    outcome = finish(attempt(kind, problem, kind.sufficient_rung(problem), backend))
    if outcome is not None and not isinstance(outcome, Failed):
        mirrored = instance.metric == "latest-departure"
        assert verify(instance, Mirror.of(instance).back(outcome.labels) if mirrored else outcome.labels), (
            data
        )
    return not isinstance(outcome, Failed)
