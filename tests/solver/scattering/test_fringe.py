"""The fringe currents, against the method of moments."""

import numpy as np
import pytest

from solver.patterns.polarization import X
from solver.scattering.fullwave.antenna import mesh_of
from solver.scattering.fullwave.basis import Basis
from solver.scattering.fullwave.coupling import incident_field
from solver.scattering.fullwave.matrix import impedance_matrix
from solver.scattering.po.refinement import physical_optics
from solver.scattering.po.rings import RingCurrents
from tests.solver.antennas import antenna, classical, complex_field, cos_power, solved, system_of

GAUSSIAN = {"type": "gaussian", "taper_db": -11, "taper_angle_deg": 64}
BEHIND = np.radians(np.linspace(120, 180, 241))


def nearer_db(plain, fringed, exact):
    return 10 * np.log10(np.sum(np.abs(plain - exact) ** 2) / np.sum(np.abs(fringed - exact) ** 2))


@pytest.mark.parametrize("feed", [GAUSSIAN, cos_power(2)], ids=["gaussian", "cos_power"])
def test_behind_a_20_wavelength_paraboloid_they_bring_the_field_6_db_nearer_to_the_true_one(feed):
    given = antenna(feed, {"type": "paraboloid", "diameter_m": 0.2, "focal_length_m": 0.08})
    cuts = {"phi_deg": [0, 45, 90], "theta_deg": {"start": 120, "stop": 180, "step": 0.25}}
    fields = (
        np.array([complex_field(cut) for cut in solved(given, method, cuts=cuts).patterns[0].cuts])
        for method in ("po", "po_ptd", "full_wave")
    )
    assert nearer_db(*fields) > 6


def first_pass(system):
    """The exact field of both reflectors when nothing returns to the subreflector, as PO assumes."""
    k, basis = system.source.wavenumber, Basis(mesh_of(system), 11)
    matrix = impedance_matrix(basis, k)
    incident = incident_field(system.source, basis.points.reshape(2, -1))
    excitation = basis.tested(incident.reshape(3, basis.elements, -1))

    n = 2 * basis.order * basis.firsts[1]
    subreflector = np.linalg.solve(matrix[n:, n:], excitation[n:])
    main = np.linalg.solve(matrix[:n, :n], excitation[:n] - matrix[:n, n:] @ subreflector)
    moments = basis.expanded(np.concatenate([main, subreflector]))
    return RingCurrents(k, *basis.points.reshape(2, -1), moments.reshape(3, -1)).far_field(X)


@pytest.mark.parametrize(("configuration", "least_db"), [("cassegrain", 6), ("gregorian", 3)])
def test_they_bring_it_nearer_behind_a_dual_reflector_too(configuration, least_db):
    """A concave subreflector gains less: its rim also lights its own face, which they leave out."""
    system = system_of(classical(configuration, feed=GAUSSIAN | {"taper_angle_deg": 20}))
    plain, fringed = (physical_optics(system, 1e-4, edges) for edges in (False, True))
    fields = (
        each.named("main").planes(BEHIND) + each.named("subreflector").planes(BEHIND)
        for each in (plain, fringed)
    )
    assert nearer_db(*fields, first_pass(system).planes(BEHIND)) > least_db


# Bempp-cl 0.4.2, on 2,983 RWG functions: E_y of the dish's own field, every 30 degrees of theta, in the
# half-planes phi = 0, 90 and 180.
ELLIPSE_BY_MOMENTS = np.array([
    1.813+13.382j, 1.065-0.574j, 0.236+0.413j, 0.075+0.473j, 1.225+0.635j, -4.054-3.332j, 1.059-0.367j,
    1.813+13.382j, -0.067-0.103j, 0.035+0.033j, 0.044+0.005j, 0.105+0.060j, 0.503-0.290j, -1.059+0.367j,
    1.813+13.382j, -0.445-0.099j, -0.242+0.255j, -0.117+0.206j, -0.207+0.136j, -0.316-0.108j,
    1.059-0.367j,
])  # fmt: skip


def test_they_bring_it_nearer_on_an_elliptical_rim():
    feed = {"type": "gaussian", "taper_db": -8, "taper_angle_deg": 35}
    sizes = {"diameter_m": 0.04, "focal_length_m": 0.045, "offset_m": 0.025, "rim": {"width_m": 0.07}}
    system = system_of(antenna(feed, {"type": "paraboloid"} | sizes, polarization="y"))
    theta, phi = np.radians([np.tile(np.arange(0, 181, 30), 3), np.repeat([0, 90, 180], 7)])
    fields = (physical_optics(system, 1e-3, edges).named("main").at(theta, phi)[1] for edges in (False, True))
    assert nearer_db(*fields, ELLIPSE_BY_MOMENTS) > 6
