"""Sum divergent perturbation series, with an honest error bar."""

__version__ = "0.1.0"
from sympy import oo
from ._exact.series import Series
from ._numbers.coupling import polar
from ._numbers.errors import SymodmError, ConvergenceWarning
