"""Check a limit before a long run starts."""

from numbers import Real

from ..model.errors import InputError, shown


def check_limit(key: str, value: float | None) -> float | None:
    if value is not None and (isinstance(value, bool) or not isinstance(value, Real) or not value >= 0):
        raise InputError(f"{key}: expected a number that is not negative, not {shown(value)}")
    return value
