"""The reflectors and the field in their aperture."""

from collections.abc import Iterator

import numpy as np

from service.views.curves import joined
from service.views.horns import outline
from service.views.kinds import Json
from service.views.sheet import COLORS, GRAY, INK, Axis, Contours, Headline, Plot, Series, Table
from service.views.wording import heading, label_and_unit, listing, plain
from solver.schema.horns import MetalHorn
from solver.units import Reals

_RAY = "#7fb2e5"
_MAP_POINTS = 161


def headlines(geometry: Json) -> Iterator[Headline]:
    for name, value in list(geometry["dimensions"].items())[:4]:
        label, unit = label_and_unit(name)
        yield Headline(label=label, text=plain(value, 4), unit=unit)


def section(geometry: Json, horn: MetalHorn | None = None) -> Plot:
    sides = (1,) if geometry["surfaces"] or geometry.get("sampled_surfaces") else (1, -1)
    rays = geometry["rays"]
    series = [_traced("Rays", rays, sides, color=_RAY, width=0.7, role="guide")] if rays else []
    series.append(_traced("Main reflector", [geometry["main"]], sides, color=INK, width=2.5))
    if geometry["subreflector"]:
        series.append(_traced("Subreflector", [geometry["subreflector"]], sides, width=2.5))
    if supports := geometry.get("supports"):
        series.append(_traced("Supports, seen along y", supports, (1,), color=GRAY, width=2))
    return Plot(
        name="section",
        title="Cross-section",
        section="Geometry",
        caption="In the plane y = 0, to scale. The beam leaves to the right.",
        x=Axis(label="z (m)"),
        y=Axis(label="x (m)"),
        series=[*series, *_feed(geometry["feed"], horn)],
        to_scale=True,
    )


def _traced(label: str, profiles: list[Json], sides: tuple[int, ...], **look: object) -> Series:
    """One line with gaps, mirrored about the axis for a body of revolution."""
    z, x = joined(
        [(np.array(each["z_m"]), side * np.array(each["x_m"])) for each in profiles for side in sides]
    )
    return Series.model_validate({"label": label, "x": z.round(6), "y": x.round(6), **look})


def _feed(feed: Json, horn: MetalHorn | None) -> Iterator[Series]:
    center, mouth, axis = (np.array(feed[name])[[2, 0]] for name in ("position_m", "aperture_m", "axis"))
    if horn:
        z, x = outline(horn, np.array(feed["aperture_m"]), np.array(feed["axis"]))
        yield Series(label="Horn", x=z, y=x, color=COLORS[1], width=1)
    elif radius := feed["aperture_radius_m"]:
        across = radius * np.array([-axis[1], axis[0]])
        z, x = np.array([mouth - across, mouth + across]).T
        yield Series(label="Feed aperture", x=z, y=x, color=COLORS[1], width=2.5)
    yield Series(label="Phase centre", x=center[:1], y=center[1:], color=COLORS[2], mark="points")


def departure(geometry: Json) -> Plot | None:
    sizes = geometry["dimensions"]
    if geometry["surfaces"] or sizes.get("best_fit_max_deviation_m", 0) < 1e-6:
        return None
    x, z = np.array(geometry["main"]["x_m"]), np.array(geometry["main"]["z_m"])
    ring = sizes.get("best_fit_vertex_radius_m", 0)
    paraboloid = sizes["best_fit_vertex_z_m"] + np.maximum(x - ring, 0) ** 2 / (
        4 * sizes["best_fit_focal_length_m"]
    )
    return Plot(
        name="departure",
        title="Main reflector against its best-fit paraboloid",
        section="Geometry",
        caption=f"Along z. The paraboloid's focal length is {sizes['best_fit_focal_length_m']:.5g} m."
        + (f" Its vertex is a ring of radius {ring:.4g} m." if ring else ""),
        x=Axis(label="Radius (m)"),
        y=Axis(label="Departure (mm)"),
        series=[Series(label="Departure", x=x, y=np.round(1000 * (z - paraboloid), 4))],
    )


def aperture(geometry: Json) -> Plot:
    lowest = max(min(geometry["aperture"]["power_db"]), -40)
    axis = Axis(label="Power (dB)", range=(min(lowest, -4) - 1, 1))
    return _across(geometry, "aperture", "Aperture illumination", "power_db", axis)


def aperture_phase(geometry: Json) -> Plot | None:
    """Only where there is a phase error to see."""
    if np.ptp(geometry["aperture"]["phase_deg"]) < 0.5:
        return None
    return _across(geometry, "aperture-phase", "Aperture phase", "phase_deg", Axis(label="Phase (°)"))


def _across(geometry: Json, name: str, title: str, quantity: str, axis: Axis) -> Plot:
    samples = geometry["aperture"]
    signed = min(samples["radius_m"]) < 0
    return Plot(
        name=name,
        title=title,
        section="Geometry",
        caption="From rays traced through the finished surfaces, before blockage and diffraction.",
        x=Axis(label="x from the aperture's centre (m)" if signed else "Radius (m)"),
        y=axis,
        series=[Series(label=title, x=samples["radius_m"], y=samples[quantity], width=2)],
    )


def aperture_map(geometry: Json, component: str) -> Plot | None:
    rings = geometry["aperture_map"]
    if not rings or np.max(rings[f"{component}_db"]) < -80:
        return None
    x, y, level = (np.array(rings[name]) for name in ("x_m", "y_m", f"{component}_db"))
    # +x is up when the antenna points at the horizon.
    across, up, amplitude = _gridded(y, x, 10 ** (level / 20))
    levels = (20 * np.log10(np.maximum(amplitude, 1e-10))).round(2)
    step = 2 if component == "co" else 3
    highest = step * float(np.ceil(level.max() / step - 1e-3))
    return Plot(
        name=f"aperture-{component}",
        title=f"Aperture field, {component}-polar",
        section="Geometry",
        caption="Ray-traced, relative to the co-polar peak, as seen from behind the dish.",
        x=Axis(label="y (m)"),
        y=Axis(label="x (m)"),
        series=[_rim(x, y)],
        contours=Contours(
            label="dB", x=across, y=up, z=levels, lowest=highest - 10 * step, highest=highest, step=step
        ),
        to_scale=True,
    )


def surface_map(geometry: Json) -> Plot | None:
    if not (rings := geometry.get("surface_map")):
        return None
    x, y, dz = (np.array(rings[name]) for name in ("x_m", "y_m", "dz_mm"))
    across, up, heights = _gridded(y, x, dz)
    fifth = max(float(np.abs(dz).max()), 1e-4) / 5
    decade = 10 ** float(np.floor(np.log10(fifth)))
    step = next(each * decade for each in (1, 2, 2.5, 5, 10) if each * decade >= fifth * (1 - 1e-9))
    return Plot(
        name="surface-map",
        title="Main reflector's surface map",
        section="Geometry",
        caption=f"Displacement along +z, {1000 * geometry['dimensions']['surface_map_rms_m']:.3g} mm rms, as "
        "seen from behind the dish.",
        x=Axis(label="y (m)"),
        y=Axis(label="x (m)"),
        series=[_rim(x, y)],
        contours=Contours(
            label="mm", x=across, y=up, z=heights.round(5), lowest=-5 * step, highest=5 * step, step=step
        ),
        to_scale=True,
    )


def _rim(x: Reals, y: Reals) -> Series:
    across, up = np.append(y[-1], y[-1, 0]), np.append(x[-1], x[-1, 0])
    return Series(label="Rim", x=across, y=up, color=GRAY, role="guide")


def _gridded(x: Reals, y: Reals, values: Reals) -> tuple[Reals, Reals, Reals]:
    from scipy.interpolate import griddata

    across, up = (np.linspace(each.min(), each.max(), _MAP_POINTS) for each in (x, y))
    return (
        across.round(6),
        up.round(6),
        griddata((x.ravel(), y.ravel()), values.ravel(), (across[None], up[:, None])),
    )


def dimensions(sizes: Json) -> Table:
    """Lengths are given to the micrometre."""
    return listing("Dimensions", "Geometry", [(heading(name), round(sizes[name], 6)) for name in sizes])
