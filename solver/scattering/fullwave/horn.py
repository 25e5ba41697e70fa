"""A horn whose outside carries current: mode matching within, and the method of moments without.

The currents that each mode's field in the aperture induces, on the horn's outside and on any reflectors, give
the admittance matrix of all that lies beyond it. Mode matching gives that of the inside, and the two are
joined. A wave that returns is therefore scattered by the body, or enters and ends in the matched input.
"""

import math
from dataclasses import replace
from functools import cached_property

import numpy as np

from solver import progress
from solver.errors import DesignError
from solver.feeds import guide_modes
from solver.feeds.aperture import ApertureCurrents
from solver.feeds.mode_matching import Response, Settled, error_under, settled
from solver.feeds.profiled_horn import ProfiledHorn, unit_power
from solver.numerics.quadrature import Resolution, midpoints
from solver.patterns.farfield import SymmetricField
from solver.patterns.polarization import Jones
from solver.scattering.fullwave.aperture import Aperture, Exterior
from solver.scattering.fullwave.basis import Basis
from solver.scattering.fullwave.mesh import meshed
from solver.scattering.po.rings import RingCurrents
from solver.units import Complexes, Reals

MOST_UNKNOWNS = 6000


def exterior_of(aperture: Aperture, outside: Reals, accuracy: float) -> Exterior:
    """A horn's body alone in free space, at an order that errs well under `accuracy`."""
    order = min(max(round(3.3 - 1.5 * math.log10(accuracy)), 6), 12)
    basis = Basis(meshed(aperture.curves(outside, order), 2 * math.pi / aperture.wavenumber), order)
    if basis.unknowns > MOST_UNKNOWNS:
        raise DesignError(
            f"the horn's outside would need {basis.unknowns:,} unknowns, and can take {MOST_UNKNOWNS:,}: "
            "set its model to mode_matching, or raise its accuracy_db"
        )
    return Exterior.of(aperture, basis)


class FullWaveHorn(ProfiledHorn):
    """Its field is exact, near and far and all round."""

    @cached_property
    def _solved(self) -> tuple[Settled, Exterior]:
        """If the outside shows that the modes are too few, they are raised."""
        wanted, ka = self.accuracy, self.wavenumber * self.aperture_radius
        while True:
            inside = settled(self.sections, self.wavenumber, wanted)
            aperture = Aperture(self.wavenumber, self.aperture_radius, inside.interior.modes)
            with progress.span(0, 0):
                exterior = exterior_of(aperture, self.outside, self.accuracy)
            error = error_under(inside, exterior.admittance, ka)
            if error <= max(self.accuracy, inside.error) or inside.error > 1.1 * wanted:
                return replace(inside, error=error), exterior
            wanted = 0.7 * min(inside.error, wanted) * self.accuracy / error

    @cached_property
    def inside(self) -> Settled:
        return self._solved[0]

    @property
    def _exterior(self) -> Exterior:
        return self._solved[1]

    @cached_property
    def response(self) -> Response:
        return self.inside.interior.loaded(self._exterior.admittance)

    @property
    def outline(self) -> Reals:
        return np.array([[self.body_radius] * 2, [self.outside[1].max(), self.outside[1].min()]])

    @property
    def ka(self) -> float:
        return self.wavenumber * float(np.hypot(*self.outside).max())

    @cached_property
    def _voltages(self) -> Complexes:
        return unit_power(self.response)

    @cached_property
    def _metal(self) -> RingCurrents:
        return self._exterior.currents(self._voltages)

    @cached_property
    def _field(self) -> SymmetricField:
        return self._exterior.horn_field(self._voltages)

    def planes(self, theta: Reals) -> Complexes:
        return self._field.planes(theta)

    def near_field(self, points: Reals, jones: Jones) -> tuple[Complexes, Complexes]:
        """The exact E and H of the aperture's magnetic current and the body's electric one."""
        voltages, aperture = self._voltages, self._exterior.aperture
        metal, off_axis = self._metal, np.hypot(points[0], points[1])
        radii, weights = aperture.rule(off_axis, points[2])
        even, twice = (
            np.einsum("prm,m", guide_modes.fields(aperture.modes, aperture.radius, radii), voltages) * weights
        )
        rho, z = np.append(metal.rho, radii), np.append(metal.z, 0 * radii)
        # Each ring gets the elements that the nearest point, or the widest angle, asks of it.
        gaps = np.hypot(off_axis[:, None] - rho[::8], points[2, :, None] - z[::8]).min(axis=1)
        reach = float(np.max(off_axis / np.maximum(gaps, 1e-9)))
        closeness = min(
            14 * float(np.max(np.sqrt(off_axis * self.body_radius) / np.maximum(gaps, 1e-9))), 300
        )
        orders = Resolution(digits=6).modes(self.wavenumber * self.body_radius * min(reach, 1))
        phi, steps = midpoints(0, 2 * math.pi, math.ceil(math.hypot(orders + 3, closeness)))
        cos, sin = np.cos(phi), np.sin(phi)
        along, around = (jones[0] * cos + jones[1] * sin) * steps, (jones[0] * sin - jones[1] * cos) * steps

        def cartesian(radial: Complexes, azimuthal: Complexes, axial: Complexes, rings: slice) -> Complexes:
            out = np.zeros((3, rho.size, phi.size), dtype=complex)
            out[:, rings] = radial * cos - azimuthal * sin, radial * sin + azimuthal * cos, axial
            return out.reshape(3, -1)

        j_rho, j_phi, j_z = metal.currents[..., None]
        electric = cartesian(j_rho * along, j_phi * around, j_z * along, slice(metal.rho.size))
        e_rho, e_phi = np.outer(even + twice, along), np.outer(twice - even, around)
        magnetic = cartesian(e_phi, -e_rho, 0 * e_rho, slice(metal.rho.size, None))
        elements = np.array([np.outer(rho, cos), np.outer(rho, sin), np.outer(z, phi**0)]).reshape(3, -1)
        return ApertureCurrents(elements, electric, magnetic).near_field(self.wavenumber, points)
