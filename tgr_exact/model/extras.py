"""Optional dependencies."""

from importlib import import_module
from types import ModuleType

from .errors import InputError


def require(module: str, extra: str) -> ModuleType:
    """Import an optional module, or say which extra brings it."""
    try:
        return import_module(module)
    except ImportError:
        raise InputError(
            f"this needs the package {module.partition('.')[0]}; install the extra: "
            f'pip install ".[{extra}]" in a clone of tgr-exact'
        ) from None
