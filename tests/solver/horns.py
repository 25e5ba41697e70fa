"""Horns that are given by their metal, as the JSON that a client would post, and an antenna that has one."""

import math

import numpy as np

import solver


def profiled(radii_mm, lengths_mm, **rest):
    radius, length = ((np.array(each) / 1000).tolist() for each in (radii_mm, lengths_mm))
    return {"type": "profiled_horn", "radius_m": radius, "length_m": length, **rest}


def open_guide(**rest):
    """Long enough to stand for one without end."""
    return profiled([11], [700], outer_radius_m=0.012, **rest)


def corrugated(**rest):
    teeth, depths = np.arange(12, 32), np.array([10, 9, 8, 7, 7, *[6] * 15])
    radii = [11, *np.column_stack([teeth + depths, teeth]).ravel()]
    return profiled(radii, [20, *[4, 1] * 20], **({"outer_radius_m": 0.04} | rest))


def choke_ring(**rest):
    sizes = {"radius_m": 0.0095, "wall_m": 0.001, "groove_width_m": 0.004, "groove_depth_m": 0.007}
    return {"type": "choke_ring", "grooves": 3, **sizes, "setback_m": 0.002} | rest


def feed_job(feed, frequencies_ghz, **rest):
    return solver.run({"kind": "feed", "feed": feed, "frequencies_ghz": list(frequencies_ghz), **rest})


def ring_focus(ghz):
    """An axially displaced ellipse of 500 mm, with the aperture of a stepped horn at its focus."""
    optics = {
        "type": "ring_focus",
        "diameter_m": 0.5,
        "focal_length_m": 0.13,
        "subreflector_diameter_m": 0.08,
        "feed_half_angle_deg": 45,
    }
    feed = profiled([11, 13, 15], [160, 10, 14], outer_radius_m=0.017, phase_center_behind_aperture_m=0)
    return {"design_frequency_ghz": ghz, "feed": feed, "optics": optics}


def gu_horn(**rest):
    """The aperture and flare of Gu's horn, with five slots to a wavelength at 14.25 GHz."""
    pitch, throat = 4.2, 10.0
    teeth = np.linspace(throat, 203.2, 1 + round(193.2 / math.tan(math.radians(12)) / pitch))[1:]
    depths = np.interp(np.arange(teeth.size), [0, 6, 40], [9.0, 5.8, 5.4])
    radii = [throat, *np.column_stack([teeth + depths, teeth]).ravel()]
    return profiled(radii, [20, *[0.8 * pitch, 0.2 * pitch] * teeth.size], wall_m=0.003, **rest)


def horn_design(bands_ghz, cone_deg, taper_db, s11_db, cross_polar_db, **rest):
    requirements = {
        "bands_ghz": bands_ghz,
        "cone_half_angle_deg": cone_deg,
        "edge_taper_db": taper_db,
        "max_s11_db": s11_db,
        "max_cross_polar_db": cross_polar_db,
    }
    return {"kind": "horn_design", "requirements": requirements, **rest}


def meets(request, result):
    """Post the designed horn as a feed, and hold that job's figures to the requirements."""
    wanted, checked = request["requirements"], [each.frequency_ghz for each in result.frequencies]
    middle = math.sqrt(checked[0] * checked[-1])
    cone = {"cone_half_angle_deg": wanted["cone_half_angle_deg"], "cuts": {"phi_deg": []}}
    first, *again = feed_job(result.feed.model_dump(), [middle, *checked], **cone).frequencies
    assert result.feasible
    assert abs(first.cone.edge_taper_db - wanted["edge_taper_db"]) < 0.3
    for own, other in zip(result.frequencies, again, strict=True):
        assert other.s11_db <= wanted["max_s11_db"]
        assert other.cross_polar_db <= wanted["max_cross_polar_db"]
        assert abs(own.vswr - other.vswr) < 0.01
        assert abs(own.directivity_dbi - other.directivity_dbi) < 0.03


def sixty_slots(**rest):
    """Granet and James's hyperbolic Ku-band horn, to the parameters of Paul Klasmann's openEMS tutorial."""
    wavelength = 300 / math.sqrt(10.7 * 14.5)
    pitch, throat, mouth, slot = wavelength / 8, 1.5 * wavelength / math.pi, 1.95 * wavelength, np.arange(60)
    teeth = np.sqrt(throat**2 + (mouth**2 - throat**2) * (np.arange(61) / 60) ** 2)

    def balanced(radius, wavelength):
        return wavelength / 4 * np.exp(1 / (2.114 * (2 * math.pi * radius / wavelength) ** 1.134))

    usual, first, last = (
        balanced(teeth[:-1], wavelength),
        0.42 * wavelength,
        balanced(mouth, wavelength / 1.02),
    )
    depths = np.where(slot < 5, first + slot / 5 * (usual - first), usual + (slot - 5) / 54 * (last - usual))
    radii = [throat, *np.column_stack([teeth[:-1] + depths, teeth[1:]]).ravel()]
    return profiled(radii, [30, *[0.8 * pitch, 0.2 * pitch] * 60], **rest)
