"""Every class that a model is made of, but for distributions and claims."""

import dataclasses
import importlib
import pkgutil

from des_model import Claim, Distribution
from des_model import model as package
from des_model.model.own_code import UnsavedCode

_MODULES = [importlib.import_module(f"{package.__name__}.{m.name}") for m in pkgutil.iter_modules(package.__path__)]
_CLASSES = {part for module in _MODULES for part in vars(module).values() if isinstance(part, type)}
MODEL_CLASSES = sorted(
    (
        part
        for part in _CLASSES
        if dataclasses.is_dataclass(part) and not issubclass(part, Distribution | Claim | UnsavedCode)
    ),
    key=lambda part: part.__name__,
)
