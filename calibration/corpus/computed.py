"""The series from physics that are computed here, and the couplings at which to try them."""

import inspect

import mpmath
from gmpy2 import mpq

from . import convergent, draw, fields, function, levels, numeric, taylor
from .cache import stored
from .numeric import text, to_mpmath, working
from .subject import Subject, point_record, subject_from

ORDER = 40
DIGITS = 35

#: The kind, as in series.json, and the couplings.
SERIES = {
    levels.yukawa: ("alternating", "1/10 1/4 1/2 4/5"),
    levels.cornell: ("alternating", "1/10 1 10 100 inf"),
    levels.trapped_hydrogen: ("alternating", "1/50 1/4 2 50 inf"),
    levels.mathieu_a0: ("convergent", "2 10 100 1000 inf"),
    levels.mathieu_b4: ("convergent", "25 100 400 2500"),
    levels.polar_rotor: ("convergent", "4 25 100 2500 inf"),
    levels.rabi: ("convergent", "1/2 1 2 4"),
    fields.vector_self_energy: ("alternating", "1/50 1/4 5 1@3/4 inf"),
    fields.zero_dimensional_beta: ("alternating", "1/100 1/50 3/100 33/1000"),
    fields.large_n_eta: ("convergent", "1 3/2 19/10"),
    fields.planar_free_energy: ("convergent", "1/20 1 50 1/10@1"),
    fields.vacuum_polarisation: ("convergent", "10 100 10000 10@1"),
    fields.plaquette: ("one sign", "1/10 1/5 1/2 1"),
    fields.relativistic_gas: ("alternating", "1/2 2 20 inf"),
    fields.airy_momentum: ("alternating", "1/2 3 50 2@1/2 inf"),
    fields.hubbard: ("convergent", "1/16 1/4 1 4 inf"),
    fields.fermi_virial: ("convergent", "10 30 100 inf"),
    fields.cubic_lattice: ("convergent", "1 3@1 20@1"),
    fields.duffing: ("convergent", "2 10 1000 inf"),
    fields.kepler: ("convergent", "1/2 4/5 97/100"),
    fields.blasius: ("convergent", "27 64 216 inf"),
    fields.lane_emden: ("convergent", "4 16 40"),
    fields.isothermal_sphere: ("convergent", "9 40 400"),
}


def computed_subjects() -> list[Subject]:
    shared = (inspect.getmodule(_physics), convergent, draw, function, numeric, taylor, point_record)
    records = (stored(inspect.getmodule(make), *shared)(_physics)(make.__name__) for make in SERIES)
    return [subject_from(record, "physics") for record in records]


def _physics(name: str) -> dict:
    make = next(x for x in SERIES if x.__name__ == name)
    kind, couplings = SERIES[make]
    with working(90):
        f = make(ORDER)
        coefficients, known = [text(c, 70) for c in f.terms], draw.asymptotics(f, mpq(1))
    with working(DIGITS + draw.GUARD), mpmath.workdps(DIGITS + draw.GUARD):
        points = [point_record(g, to_mpmath(_truth(f, g)), DIGITS) for g in couplings.split()]
    return {
        "name": name.replace("_", "-"),
        "kind": kind,
        "coefficients": coefficients,
        "known": known,
        "points": points,
    }


def _truth(f: function.Function, g: str) -> numeric.Number:
    modulus, _, turn = g.partition("@")
    if modulus == "inf":
        return f.tail.limit
    return draw.value(f, mpq(modulus), mpq(turn)) if turn else f.at(mpq(modulus)).real
