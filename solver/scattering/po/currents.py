"""The currents on a lit reflector: J = 2 n x H, and the fringe currents at its rim."""

from dataclasses import dataclass

import numpy as np

from solver.numerics.parallel import in_chunks
from solver.numerics.vectors import cross
from solver.scattering.po.fringe import Rim
from solver.scattering.po.interpolation import SurfaceField
from solver.scattering.sampling import Mesh, Sampler
from solver.units import Complexes, Reals


@dataclass(frozen=True)
class Elements:
    """A cloud of current elements at `points` (3, n)."""

    points: Reals
    currents: Complexes
    """The surface current (3, n), times each element's area."""


@dataclass(frozen=True)
class IlluminatedSurface:
    """A reflector with the incident H field on it, `magnetic`."""

    sampler: Sampler
    magnetic: SurfaceField

    def elements(self, mesh: Mesh, fringe_band: float = 0.0) -> Elements:
        """The PO currents on a mesh, and fringe currents over the radial width `fringe_band`.

        With fringe currents, the mesh must run outwards to the rim.
        """
        surface, count = self.sampler.surface, mesh.radial.size
        first = int(np.searchsorted(mesh.radial, surface.outer - fringe_band)) if fringe_band else count
        spokes, spoke = np.unique(mesh.azimuth[first:], return_inverse=True)
        outer = np.full(spokes.size, surface.outer)
        field = self.magnetic(np.append(mesh.radial, outer), np.append(mesh.azimuth, spokes))
        rim = None
        if spokes.size:
            rim = Rim.lit(surface.patch(outer, spokes), self.sampler.incident, field[:, count:])
        points, currents = np.empty((3, count)), np.empty((3, count), dtype=complex)

        def fill(part: slice) -> None:
            patch = surface.patch(mesh.radial[part], mesh.azimuth[part])
            density = cross(2 * patch.area_normals, field[:, part])
            if rim and part.stop > first:
                start = max(part.start, first)
                fraction = (surface.outer - mesh.radial[start : part.stop]) / fringe_band
                band = slice(start - part.start, None)
                own_spoke = spoke[start - first : part.stop - first]
                density[:, band] += rim.currents(own_spoke, patch.taken(band), fraction)
            points[:, part], currents[:, part] = patch.points, density * mesh.weights[part]

        in_chunks(fill, count, 3e-7, array_code=True)
        return Elements(points, currents)
