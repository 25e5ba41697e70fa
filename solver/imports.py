"""Files as the parts of a request that they stand for. Both functions raise `FormatError`."""

import numpy as np

from solver.formats.geometry.sections import profile_of
from solver.formats.patterns.tabulate import tabulated
from solver.formats.reading import chosen_field, read_fields, read_sections
from solver.numerics.vectors import power_of
from solver.schema.geometry import ProfileSamples
from solver.schema.imports import FeedSummary, ImportedFeed, ImportedProfile, ProfileSummary
from solver.schema.job import Notice
from solver.units import Reals

WEAKEST_FEED_DBI = 4.0


def import_feed(
    content: bytes, frequency_ghz: float | None = None, number: int | None = None
) -> ImportedFeed:
    notices: list[Notice] = []
    found = read_fields(content)
    number, chosen = chosen_field(found, frequency_ghz, number, notices)
    feed = tabulated(chosen, notices)
    # The physics is slow to load, and a file that is refused should not wait for it.
    from solver.analysis.imported_feed import feed_figures

    summary = FeedSummary(
        sets=len(found.sets),
        set=number,
        frequencies_ghz=[each.frequency_ghz for each in found.sets],
        frequency_ghz=feed.frequency_ghz,
        file_peak_db=round(10 * np.log10(power_of(chosen.field).max()), 3),
        polarization=feed.polarization,
        symmetric=feed.is_round(),
        theta_max_deg=feed.theta_deg[-1],
        **feed_figures(feed, chosen.has_phase),
    )
    if summary.directivity_dbi < WEAKEST_FEED_DBI:
        message = (
            f"With a directivity of {summary.directivity_dbi:.1f} dBi, most of this feed's power will miss a "
            "reflector."
        )
        notices.append(Notice(code="low_directivity", message=message))
    return ImportedFeed(feed=feed, format=found.format, summary=summary, warnings=notices)


def import_profile(content: bytes, unit: str | None = None, number: int | None = None) -> ImportedProfile:
    found = read_sections(content)
    section = found.numbered(1 if number is None else number)
    notices = list(section.notices)
    if number is None and len(found.sets) > 1:
        message = f"The file holds {len(found.sets)} profiles. This is the first; choose another by its set."
        notices.append(Notice(code="first_set", message=message))
    x, z, unit = profile_of(section, unit, notices)
    focal_length, departure = _paraboloid(x, z)
    summary = ProfileSummary(
        sets=len(found.sets),
        set=number or 1,
        points=x.size,
        unit=unit,
        diameter_m=2 * x[-1],
        inner_radius_m=x[0],
        depth_m=round(float(np.ptp(z)), 12),
        focal_length_m=focal_length,
        largest_departure_mm=round(departure * 1e3, 4),
    )
    return ImportedProfile(
        profile=ProfileSamples(x_m=x, z_m=z), format=found.format, summary=summary, warnings=notices
    )


def _paraboloid(x: Reals, z: Reals) -> tuple[float | None, float]:
    """The focal length that fits best, and the largest miss."""
    squares = (x / x[-1]) ** 2
    basis, heights = (
        (squares[:, None], z - z[0]) if x[0] == 0 else (np.column_stack([squares, np.ones_like(x)]), z)
    )
    fit = np.linalg.lstsq(basis, heights)[0]
    focal_length = round(float(x[-1] ** 2 / (4 * fit[0])), 6) if abs(fit[0]) > 1e-9 * x[-1] else None
    return focal_length, float(np.abs(basis @ fit - heights).max())
