"""A whole antenna by the method of moments, to a given accuracy."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, replace
from itertools import pairwise

import numpy as np

from solver import progress
from solver.errors import DesignError
from solver.feeds.profiled_horn import ProfiledHorn, unit_power
from solver.feeds.source import DIAGONAL, Source
from solver.numerics.quadrature import Resolution, Rule, joined
from solver.numerics.vectors import power_of
from solver.patterns.farfield import FarField, SymmetricField, weighted
from solver.patterns.polarization import X
from solver.scattering.blockage.shadows import Annulus
from solver.scattering.fullwave import coupling
from solver.scattering.fullwave.aperture import Aperture, Exterior
from solver.scattering.fullwave.basis import Basis
from solver.scattering.fullwave.currents import induced_currents
from solver.scattering.fullwave.mesh import Chain, curve_of, meshed
from solver.scattering.po.general import feed_sampler
from solver.scattering.po.refinement import ARITHMETIC, SAFETY
from solver.scattering.po.symmetric import symmetric_po
from solver.scattering.radiation import Budget, Radiation, Role
from solver.scattering.system import Shadow, System
from solver.units import Complexes

MOST_UNKNOWNS = 11_000
"""Their matrix takes 1.9 GB."""
REFINEMENTS = 4
SAFETY_AT_A_KINK = 10.0
"""Where the incident field is not smooth the error falls slowly, so one step shows only a part of it."""


@dataclass(frozen=True)
class _Trial:
    """The solution on one basis."""

    reflectors: list[SymmetricField]
    delivered: float
    """The power that the feed delivers, over what it would in free space."""
    samples: Complexes
    """The field over the sphere, for unit delivered power."""
    horn: SymmetricField | None = None
    """If the feed's body is part of the solution, its field. That and the `reflectors` are then final."""
    reflection: complex | None = None


def full_wave(system: System, accuracy: float) -> Radiation:
    """Raise the order until two solutions agree to `accuracy`, a share of the peak field; return the finer.

    Fields are scaled so that their squared magnitude is gain, relative to the power that the feed delivers.
    """
    source, bases = system.source, bases_for(system, accuracy)
    lit, rule = bases[0].chains[len(system.profiles) - 1], _polar_rule(system)
    if isinstance(source.feed, ProfiledHorn):
        exact, pairs = True, _pairs_with_horn(system, source.feed, rule, bases)
    else:
        with progress.span(0, 0.01):
            exact = coupling.obeys_maxwell(source, lit.points(np.array([0.5]))[:, :, 0])
        pairs = _pairs(source, exact, rule, bases)
    safety = SAFETY_AT_A_KINK if lit.curve.kinks else SAFETY
    for coarse, trial in pairs:
        peak, change = (
            math.sqrt(power_of(each).max()) for each in (trial.samples, trial.samples - coarse.samples)
        )
        error = safety * change + ARITHMETIC * peak
        if error <= max(accuracy, 2 * ARITHMETIC) * peak:
            break
    with progress.span(0.98, 1):
        return replace(_radiation(system, trial), error=error, exact_feed=exact)


def mesh_of(system: System, order: int = 11) -> list[Chain]:
    """The elements of a symmetric system: the main reflector's chain, the subreflector's, and a horn's."""
    main, *others = system.profiles
    curves = [curve_of(main, system.hole), *map(curve_of, others)]
    curves[-1] = replace(curves[-1], kinks=feed_sampler(system, Resolution(), True).kinks)
    source = system.source
    if isinstance(horn := source.feed, ProfiledHorn):
        return meshed(
            [*curves, *_aperture(source, horn).curves(horn.outside, order)], 2 * math.pi / horn.wavenumber
        )
    return meshed(curves, 2 * math.pi / source.wavenumber, coupling.radiating_rings(source))


def _aperture(source: Source, horn: ProfiledHorn) -> Aperture:
    place = float(source.origin[2]), float(source.axes[2, 2])
    return Aperture(horn.wavenumber, horn.aperture_radius, horn.inside.interior.modes, *place)


def bases_for(system: System, accuracy: float) -> list[Basis]:
    """The bases to try in turn, by rising order, for an `accuracy` given as a share of the peak field.

    Each order gains about 14 dB. The first is chosen to be just good enough, and the second proves it.
    """
    first = min(14, max(9, round(7 - math.log10(accuracy))))
    chains = mesh_of(system, first)
    if isinstance(system.source.feed, ProfiledHorn):
        # Its one matrix is of the finer order, and its field is smooth: that is usually enough.
        first -= 1
    bases = [Basis(chains, first + 2 * step) for step in range(REFINEMENTS + 1)]
    if bases[1].unknowns > MOST_UNKNOWNS:
        raise DesignError(
            f"full_wave would need {bases[1].unknowns:,} unknowns for these reflectors, and can take "
            f"{MOST_UNKNOWNS:,}: use the method po_ptd, or a higher accuracy_db",
            "/model/method",
        )
    return [basis for basis in bases if basis.unknowns <= MOST_UNKNOWNS]


def _polar_rule(system: System) -> Rule:
    """Angles, and the solid angle of each. A feed's pattern may stop short at 90 degrees."""
    phase = math.pi * (system.ka + system.source.feed.ka)
    theta, weights = joined([Resolution().rule(a, a + math.pi / 2, phase) for a in (0, math.pi / 2)])
    return theta, 2 * math.pi * np.sin(theta) * weights


def _pairs(source: Source, exact: bool, rule: Rule, bases: list[Basis]) -> Iterator[tuple[_Trial, _Trial]]:
    """The solutions on each basis and the next."""
    with progress.span(0.01, 0.38):
        trial = _solve(source, exact, rule, bases[0])
    for done, basis in enumerate(bases[1:]):
        with progress.span(0.98 - 0.6 / 6**done, 0.98 - 0.1 / 6**done):
            coarse, trial = trial, _solve(source, exact, rule, basis)
        yield coarse, trial


def _pairs_with_horn(
    system: System, horn: ProfiledHorn, rule: Rule, bases: list[Basis]
) -> Iterator[tuple[_Trial, _Trial]]:
    """Both come from one matrix. They share its quadrature, whose error is far below the horn's own."""
    aperture = _aperture(system.source, horn)
    for done, (lower, basis) in enumerate(pairwise(bases)):
        with progress.span(0.98 - 0.97 / 10**done, 0.98 - 0.097 / 10**done):
            exteriors = Exterior.nested(aperture, basis, lower.order)
        with progress.span(*[0.98 - 0.097 / 10**done] * 2):
            coarse, fine = (_with_horn(system, horn, rule, each) for each in exteriors)
        yield coarse, fine


def _solve(source: Source, exact: bool, rule: Rule, basis: Basis) -> _Trial:
    theta, solid_angle = rule
    with progress.span(0, 0.97):
        currents = induced_currents(basis, source.wavenumber, lambda at: coupling.incident_field(source, at))
    reflectors = [rings.far_field(X) for rings in currents.on_each_curve()]
    # The diagonal plane holds a first-order field's mean power.
    phi = np.full(theta.size, DIAGONAL)
    with progress.span(0.97, 1):
        direct, scattered = (
            source.x_polarized().radiated(theta, phi),
            sum(f.at(theta, phi) for f in reflectors),
        )
    if exact:
        interference = 2 * float(np.sum((direct.conj() * scattered).real * solid_angle))
        reaction = coupling.reaction_on_exact_feed(currents, interference)
    else:
        reaction = coupling.reaction_on_point_source(source, currents)
    delivered = 1 + reaction / (4 * math.pi)
    if delivered <= 0:
        raise DesignError(
            "the reflectors send so much back through the feed that it delivers no power: cut a hole in the "
            "main reflector as wide as the feed, or use the method po_ptd",
            "/model/method",
        )
    return _Trial(reflectors, delivered, (direct + scattered) / math.sqrt(delivered))


def _with_horn(system: System, horn: ProfiledHorn, rule: Rule, exterior: Exterior) -> _Trial:
    """The horn's body is more metal, and what returns into its aperture ends in the matched input."""
    count = len(system.profiles)
    response = horn.inside.interior.loaded(exterior.admittance)
    voltages, reflection = unit_power(response), complex(response.reflection[0, 0, 0])
    reflectors = [exterior.currents(voltages, slice(n, n + 1)).far_field(X) for n in range(count)]
    own = exterior.horn_field(voltages, slice(count, None))
    samples = sum(each.at(rule[0], np.full(rule[0].size, DIAGONAL)) for each in (own, *reflectors))
    delivered = (1 - abs(reflection) ** 2) / (1 - abs(horn.reflection) ** 2)
    return _Trial(reflectors, delivered, np.asarray(samples), own, reflection)


def _radiation(system: System, trial: _Trial) -> Radiation:
    def scaled(field: FarField) -> FarField:
        if trial.horn:
            return field
        return weighted(field, lambda theta: np.full(theta.shape, trial.delivered**-0.5))

    # The subreflector casts its own shadow, and so does a horn's body. Any other feed must be given one.
    covered = max(system.main_start, system.subreflector.outer if system.subreflector else 0)
    edge = max([covered, *(each.region.stop for each in system.shadows if isinstance(each.region, Annulus))])

    def shadowed_from(start: float) -> System:
        shadow = Shadow("blockage", Role.BLOCKAGE, Annulus(start, edge))
        return replace(system, shadows=(shadow,) if edge > start * (1 + 1e-9) else (), rods=())

    body = shadowed_from(edge if trial.horn else covered)
    behind_body = symmetric_po(body, Resolution(), edges=False) if body.shadows else None
    # Supports spoil the symmetry, so their field is that which the light's first pass gives them.
    supported = system.rods or any(each.role == Role.STRUTS for each in system.shadows)
    first_pass = symmetric_po(system, Resolution(), edges=True) if supported else None
    supports = first_pass.without(Role.DIRECT, Role.MAIN, Role.BLOCKAGE).contributions if first_pass else ()

    def budget(theta: float, phi: float) -> Budget:
        """The true currents are no aperture field, so the factors are those of the light's first pass."""
        whole = first_pass or symmetric_po(shadowed_from(system.main_start), Resolution(), edges=False)
        factors = whole.budget(theta, phi)
        return replace(
            factors, blocked_power=behind_body.budget(theta, phi).blocked_power if behind_body else 0.0
        )

    contributions = body.contributions(
        replace(trial.horn, jones=system.source.jones) if trial.horn else scaled(system.source.far_field()),
        [scaled(replace(field, jones=system.source.jones)) for field in trial.reflectors],
        map(scaled, behind_body.parts(Role.BLOCKAGE) if behind_body else ()),
    )
    return Radiation(
        (*contributions, *(replace(each, field=scaled(each.field)) for each in supports)),
        system.ka,
        budget,
        lambda: system.enclosure,
        multiple_reflections=True,
        delivered_power=trial.delivered,
        reflection=trial.reflection,
        cones=first_pass.cones if first_pass else None,
    )
