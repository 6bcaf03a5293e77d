"""Sum a divergent perturbation series, with an honest error bar, at any complex or infinite coupling.

>>> import symodm as so
>>> print(so.resum(so.models.quartic(12), 1))
0.80377065(3)

Names load on first use, so that the command line starts without sympy, and matplotlib stays optional.
"""

import sys
from importlib import import_module
from importlib.machinery import ModuleSpec

import lazy_loader

__version__ = "0.3.0"

__getattr__, __dir__, _NAMES = lazy_loader.attach_stub(__name__, __file__)
# `plot` is left out, lest `from symodm import *` hide matplotlib's function of that name.
__all__ = [name for name in _NAMES if name != "plot"]


class _OldPaths:
    """Python asks here last, for a module that does not exist. An old pickle may name one of ours."""

    @staticmethod
    def find_spec(name: str, *_: object) -> ModuleSpec | None:
        return import_module("._legacy", __name__).find_spec(name) if name.startswith("symodm._") else None


sys.meta_path.append(_OldPaths)
