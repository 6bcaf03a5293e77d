"""Sum a divergent perturbation series, with an honest error bar, at any complex or infinite coupling.

>>> import symodm as so
>>> print(so.resum(so.models.quartic(12), 1))
0.80377065(5)

Names load on first use, so that the command line starts without sympy, and matplotlib stays optional.
"""

import ast
import sys
from importlib import import_module
from importlib.machinery import ModuleSpec
from pkgutil import get_data

__version__ = "0.3.0"

_IMPORTS = [node for node in ast.parse(get_data(__name__, "__init__.pyi")).body if isinstance(node, ast.ImportFrom)]
#: The module that holds each public name, or None for a public module.
_HOMES = {node.names[0].name: node.module for node in _IMPORTS}
# `plot` is left out, lest `from symodm import *` hide matplotlib's function of that name.
__all__ = [name for name in _HOMES if name != "plot"]


def __getattr__(name: str) -> object:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    module = import_module(f".{_HOMES[name] or name}", __name__)
    return globals().setdefault(name, getattr(module, name) if _HOMES[name] else module)


def __dir__() -> list[str]:
    return [*_HOMES, "__version__"]


class _OldPaths:
    """Python asks here last, for a module that does not exist. An old pickle may name one of ours."""

    @staticmethod
    def find_spec(name: str, *_: object) -> ModuleSpec | None:
        return import_module("._legacy", __name__).find_spec(name) if name.startswith("symodm._") else None


sys.meta_path.append(_OldPaths)
