"""One module for each study method, named after it and defining `METHOD`. Nothing else lists them."""

import importlib
import pkgutil
from functools import cache
from typing import Any

from calculations.engine.studies.method import Method


@cache
def method_keys() -> list[str]:
    return sorted(module.name for module in pkgutil.iter_modules(__path__))


def method_named(key: str) -> Method[Any]:
    """Imported on demand, so that a project pays only for the methods that it uses."""
    method: Method[Any] = importlib.import_module(f"{__name__}.{key}").METHOD
    return method
