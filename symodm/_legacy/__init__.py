"""All that only the pickles of earlier releases need. Nothing else knows the paths that they name.

`symodm/__init__.py` asks here for a private module that does not exist. The pickle of a Result always names such a
module before any name that a module of today lacks, so those names are in place in time.
"""

from importlib import import_module
from importlib.machinery import ModuleSpec
from types import ModuleType

from . import stand_ins

#: Each old module, and the modules of today that hold its names.
_MOVED = {
    "_numbers.errors": "_runtime.errors",
    "_numbers.convert": "_numbers.conversion",
    "_exact.series": "_series.series",
    "_exact.algebra": "_series.operations",
    "_exact.asymptotics": "_series.knowledge",
    "_exact.mapping": "_odm.mapping",
    "_exact.mapping_choice": "_odm.mapping_choice",
    "_exact.polynomial": "_odm.polynomial",
    "_exact.models": "models",
    "_numeric.algebraic": "_approximants.exact_algebraic",
    "_numeric.conformal": "_approximants.conformal",
    "_numeric.growth": "_kernels.growth",
    "_numeric.inversion": "_odm.inversion",
    "_numeric.pade": "_approximants.exact_pade",
    "_numeric.saddle": "_odm.saddle",
    "_numeric.zeros": "_odm.zeros",
    "_approximants.about_infinity": "",
    "_approximants.view": "",
    "_approximants.pins": "",
    "_approximants.repair": "",
    "_sums.derived": "_result.result",
    "_sums.history": "_result.history",
    "_sums.result": "_result.result _result.results",
    "_analysis.branch": "_analysis.branch_points",
    "_analysis.singularities": "_analysis.borel_singularities",
    "_direct.integral": "reference",
    "_direct.spectrum": "reference",
    "_surface.cli": "_cli.main",
    "_surface.files.export": "_files.export",
    "_surface.files.read": "_files.read",
    **{f"_surface.plots.{name}": "plot" for name in ("borel", "planes", "rho", "sums")},
    **{f"_methods.{name}": f"_approximants.{name}" for name in ("borel", "levin", "odm", "odm_pade", "pade")},
    "_methods.compare": "_sums.compare",
    "_methods.report": "",
    "_methods.result": "_result.history _result.results",
    "_methods.resum": "_sums.resum",
    "_methods.sweep": "_sums.sweep",
    "_methods.view": "",
}


class _Loader:
    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        name = module.__name__.removeprefix("symodm.")
        for home in _MOVED.get(name, "").split():
            vars(module).update({k: v for k, v in vars(import_module(f"symodm.{home}")).items() if k[0] != "_"})
        vars(module).update(stand_ins.REPLACED.get(name, {}))


def find_spec(name: str) -> ModuleSpec | None:
    path = name.removeprefix("symodm.")
    is_package = any(old.startswith(f"{path}.") for old in _MOVED)
    return ModuleSpec(name, _Loader(), is_package=is_package) if is_package or path in _MOVED else None  # type: ignore[arg-type]


for _name in stand_ins.REPLACED.keys() - _MOVED.keys():
    vars(import_module(f"symodm.{_name}")).update(stand_ins.REPLACED[_name])
