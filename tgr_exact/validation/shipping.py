"""Send a reduction to workers that cannot import the file or the notebook that it comes from."""

import pickle
import sys
from dataclasses import fields
from functools import partial
from types import ModuleType
from typing import Any

import cloudpickle

from ..model.errors import InputError
from ..reductions.base import Reduction


def packed(reduction: Reduction) -> bytes:
    """With the code of the modules that define its parts if possible, and else with references to them."""
    modules = {_home(getattr(reduction, field.name)) for field in fields(reduction)}
    known = cloudpickle.list_registry_pickle_by_value()
    own = [module for module in modules if module is not None and module.__name__ not in known]
    try:
        return _dumped(reduction, own)
    except (pickle.PicklingError, TypeError):
        try:
            return _dumped(reduction, [])
        except (pickle.PicklingError, TypeError) as error:
            raise InputError(
                f"the reduction cannot be sent to a worker ({error}); create that object inside its functions"
            ) from None


def _home(part: Any) -> ModuleType | None:
    """The module that defines a part, unless it is installed."""
    while isinstance(part, partial):
        part = part.func
    module = sys.modules.get(getattr(part, "__module__", ""))
    file = getattr(module, "__file__", None)
    installed = (
        not file or "site-packages" in file or getattr(module, "__name__", "").startswith("tgr_exact.")
    )
    return None if installed else module


def _dumped(reduction: Reduction, by_value: list[ModuleType]) -> bytes:
    for module in by_value:
        cloudpickle.register_pickle_by_value(module)
    try:
        return cloudpickle.dumps(reduction)
    finally:
        for module in by_value:
            cloudpickle.unregister_pickle_by_value(module)
