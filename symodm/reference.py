"""True values, found without any perturbation series: the way to check a summation.

The models and their conventions are those of `symodm.models`.
"""

from ._reference.diagonalisation import hamiltonian, potential
from ._reference.integral import integral
from ._reference.spectrum import energy

__all__ = ["energy", "hamiltonian", "integral", "potential"]
