"""Horn reflectors."""

import math

import numpy as np

from solver.antennas import geometry
from solver.antennas.feeds.limits import require_propagating
from solver.antennas.feeds.model import HornModel, feed_model
from solver.antennas.geometry import DRAWN_RAYS, MAP_RINGS, MAP_SPOKES, PROFILE_POINTS
from solver.antennas.model import AntennaModel
from solver.errors import pointing_at
from solver.feeds.modes import Mode
from solver.numerics.vectors import power_of
from solver.optics import horn_reflector
from solver.patterns.polarization import JONES, co_and_cross
from solver.scattering.plane_aperture import aperture_method
from solver.scattering.radiation import Radiation
from solver.schema import Antenna, Geometry
from solver.schema.antenna import SolverModel
from solver.schema.geometry import ApertureMap, ApertureSamples, FeedPlacement, ProfileSamples
from solver.schema.horn_reflector import HornReflector
from solver.schema.job import Notice
from solver.units import Complexes, Reals, db, wavelength_of, wavenumber_of

FEWEST_WAVELENGTHS = 5
_WIDE_ANGLES = (
    "A horn reflector's pattern comes from its aperture field, which holds to about 30 degrees from the "
    "beam. Beyond, it lacks the rim's diffraction and the spillover lobe, so wide-angle levels, mask margins "
    "there and ground noise are only rough."
)


class HornReflectorModel(AntennaModel):
    """One closed piece, with nothing in its beam and no rim for the feed's light to pass."""

    subreflector_diameter = spillover_theta = None
    subreflector_in_beam = False
    scan = share_in_hole = 0.0

    def __init__(self, antenna: Antenna, spec: HornReflector) -> None:
        self.spec, self._jones = antenna, JONES[antenna.polarization]
        self._horn = horn = feed_model(antenna.feed)
        assert isinstance(horn, HornModel)
        self.optics = horn_reflector.HornReflector(spec.focal_length_m, horn.flare())
        self._require_propagating(antenna.design_frequency_ghz)

    @property
    def _modes(self) -> list[Mode]:
        return self.optics.flare.modes(self.optics.wall_lengths[0], self._jones)

    def _require_propagating(self, frequency_ghz: float) -> None:
        with pointing_at("/antenna/optics/focal_length_m"):
            require_propagating(self._modes, wavenumber_of(frequency_ghz * 1e9), "focal_length_m")

    @property
    def diameter(self) -> float:
        """The diameter of the circle that has the aperture's area."""
        return 2 * math.sqrt(self.optics.area / math.pi)

    def width(self, phi: float) -> float:
        return self.diameter

    @property
    def area(self) -> float:
        return math.pi * self.diameter**2 / 4

    def strut_cones(self, frequency_ghz: float) -> None:
        """The schema refuses struts."""

    def radiate(self, frequency_ghz: float, model: SolverModel, checked: bool = True) -> Radiation:
        self._require_propagating(frequency_ghz)
        wavenumber = wavenumber_of(frequency_ghz * 1e9)
        jones = JONES[self.spec.polarization_at(frequency_ghz)]
        return aperture_method(self.optics, wavenumber, jones, 10 ** (model.accuracy_db / 20))

    def _rings(self) -> Reals:
        """Directions (3, n), ring by ring from the horn's axis out to its walls."""
        scales = np.linspace(0, 1, MAP_RINGS)
        return np.hstack([self.optics.flare.wall(MAP_SPOKES // 4, scale)[:, :-1] for scale in scales])

    def edge_taper_db(self, frequency_ghz: float) -> float:
        jones = JONES[self.spec.polarization_at(frequency_ghz)]
        power = power_of(self.optics.flare.field(self._rings(), jones))
        return db(float(power[-MAP_SPOKES:].mean() / power.max()))

    def notices(self) -> list[Notice]:
        return [Notice(code="aperture_method", message=_WIDE_ANGLES)]

    def notices_at(self, frequency_ghz: float) -> list[Notice]:
        found = list(self._horn.mode_notices(self._modes, wavenumber_of(frequency_ghz * 1e9)))
        narrowest = float(np.ptp(self.optics.rim[:2], axis=1).min()) / wavelength_of(frequency_ghz * 1e9)
        if narrowest < FEWEST_WAVELENGTHS:
            message = (
                f"At {frequency_ghz:g} GHz the aperture is only {narrowest:.1f} wavelengths across. Below "
                f"about {FEWEST_WAVELENGTHS}, rays are a poor model of the wave inside the horn."
            )
            found.append(Notice(code="small_reflector", message=message))
        return found

    def _co_and_cross(self, directions: Reals) -> tuple[Complexes, Complexes]:
        return co_and_cross(self.optics.aperture_field(directions, self._jones), self.spec.polarization)

    def geometry(self) -> Geometry:
        optics = self.optics
        x, _, z = optics.hits(optics.section(PROFILE_POINTS))
        aperture_map, apex = self._aperture_map(), geometry.vector(optics.focus)
        return Geometry(
            main=ProfileSamples(x_m=np.round(x, 10), z_m=np.round(z, 10)),
            surfaces=[geometry.main_paraboloid(optics.focus, optics.rim[:, :-1])],
            feed=FeedPlacement(position_m=apex, axis=(1, 0, 0), aperture_m=apex, aperture_radius_m=0),
            aperture=self._aperture_section(),
            aperture_map=aperture_map,
            rays=self._drawn_rays(),
            dimensions=self._dimensions() | {"ray_cross_polar_db": float(aperture_map.cross_db.max())},
        )

    def _dimensions(self) -> dict[str, float]:
        optics = self.optics
        length, width = np.ptp(optics.rim[:2], axis=1).tolist()
        found = {
            "diameter_m": self.diameter,
            "focal_length_m": optics.focal_length,
            "aperture_area_m2": optics.area,
            "aperture_length_m": length,
            "aperture_width_m": width,
            "aperture_center_x_m": float(optics.centre[0]),
            "aperture_z_m": float(optics.centre[2]),
            "shortest_wall_m": optics.wall_lengths[0],
            "longest_wall_m": optics.wall_lengths[1],
        }
        for mode in self._modes:
            if mode.share and mode.nu is not None and mode.mu is not None:
                found |= {f"{mode.name.lower()}_mu": round(mode.mu, 12), f"{mode.name.lower()}_nu": mode.nu}
        return found

    def _aperture_section(self) -> ApertureSamples:
        directions = self.optics.section(201)
        co = self._co_and_cross(directions)[0]
        co = co / co[np.argmax(np.abs(co))]
        radius = self.optics.hits(directions)[0] - self.optics.centre[0]
        phase_deg = np.where(np.abs(co) > 1e-6, np.angle(co, deg=True), 0)
        return geometry.aperture_samples(radius, np.abs(co) ** 2, phase_deg)

    def _aperture_map(self) -> ApertureMap:
        directions = self._rings()
        co, cross = (np.abs(part) ** 2 for part in self._co_and_cross(directions))
        return geometry.aperture_map(self.optics.hits(directions), co, cross)

    def _drawn_rays(self) -> list[ProfileSamples]:
        optics = self.optics
        top = optics.centre[2] + 0.05 * self.diameter
        hits = optics.hits(optics.section(DRAWN_RAYS))
        return [geometry.drawn_ray((0, optics.focal_length), (x, z), (x, top)) for x, _, z in hits.T]


build = HornReflectorModel
