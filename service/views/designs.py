"""What a design adds to a search: its antenna, supports and tolerances, its rivals, and what it lacks."""

from collections.abc import Iterator

from service.views import tolerances
from service.views.kinds import Json
from service.views.searches import ending, figure_name
from service.views.sheet import Headline, Row, Table
from service.views.wording import NOTHING, fixed, heading, listing, plain, table

_FAMILIES = {
    "cassegrain": "Cassegrain",
    "gregorian": "Gregorian",
    "ring_focus": "Ring focus",
    "offset_gregorian": "Offset Gregorian",
}
_METHODS = {"full_wave": "a full-wave solution", "po_ptd": "physical optics with edge currents"}
_IDEAL_HORN = ("aperture_radius_m", "flare_half_angle_deg")
_METAL_HORN = ("horn_input_radius_m", "horn_aperture_radius_m", "horn_length_m")
_COMPARED = {
    "diameter_m": ("Diameter (m)", 1, 3),
    "gain_dbi": ("Lowest gain (dBi)", 1, 2),
    "efficiency": ("Lowest efficiency (%)", 100, 1),
    "headroom_db": ("Mask headroom (dB)", 1, 2),
    "vswr": ("Highest VSWR", 1, 2),
    "subreflector_diameter_m": ("Subreflector (m)", 1, 3),
    "horn_length_m": ("Horn length (m)", 1, 3),
}
"""Each figure's label, scale and decimals."""


def _family(result: Json) -> str:
    return _FAMILIES[result.get("configuration") or result["antenna"]["optics"]["configuration"]]


def headlines(result: Json) -> Iterator[Headline]:
    yield Headline(label="Diameter", text=f"{result['antenna']['optics']['diameter_m']:.3f}", unit="m")
    if result.get("alternatives"):
        yield Headline(label="Best family", text=_family(result))
    if (share := result.get("yield")) is not None:
        yield Headline(label="Yield", text=fixed(100 * share, 1), unit="%")


def leading_tables(result: Json) -> Iterator[Table]:
    """Those that come before the constraints."""
    if obstacles := result.get("obstacles"):
        rows = [
            row
            for each in obstacles
            for row in (
                Row(cells=[figure_name(each["figure"]), each["cause"]], tone="bad"),
                Row(cells=["Remedy", each["remedy"]]),
            )
        ]
        yield table("What stands in the way", "Study", ["", ""], rows)
    yield listing("The answer", "Study", _answer(result).items(), f"{ending(result)}{_verified(result)}")
    if result.get("alternatives"):
        yield _alternatives(result)


def tables(result: Json) -> Iterator[Table]:
    if supports := result.get("supports"):
        yield _supports(supports, result["antenna"]["struts"])
    if result.get("tolerances"):
        yield _tolerances(result)


def _answer(result: Json) -> Json:
    antenna, sizes = result["antenna"], result["geometry"]["dimensions"]
    found: Json = {
        "Configuration": _family(result),
        "Detail": result.get("detail", "ideal").replace("_", " "),
    }
    if result["objective_figure"] != "diameter_m":
        found[f"{figure_name(result['objective_figure'])}, at its lowest"] = fixed(result["objective"])
    found |= {
        heading(name): each for name, each in antenna["optics"].items() if each and isinstance(each, float)
    }
    if all(name in antenna["feed"] for name in _IDEAL_HORN):
        found |= {heading(f"horn_{name}"): antenna["feed"][name] for name in _IDEAL_HORN}
    else:
        found |= {heading(name): sizes[name] for name in _METAL_HORN if name in sizes}
    return found | {
        heading(name): antenna[name] for name in ("hole_diameter_m", "surface_rms_mm") if antenna[name]
    }


def _verified(result: Json) -> str:
    if not (verification := result.get("verification")):
        return ""
    method, solved = (
        _METHODS.get(verification["model"]["method"], "physical optics"),
        verification["frequencies_ghz"],
    )
    span = f"{len(solved)} frequencies from {min(solved):g} to " * (len(solved) > 1)
    return f" The answer was verified by {method}, at {span}{max(solved):g} GHz."


def _alternatives(result: Json) -> Table:
    each, compared = result["alternatives"], dict(_COMPARED)
    if "g_over_t" in result["objective_figure"]:
        compared = {"objective": ("Lowest G/T (dB/K)", 1, 2)} | compared
    rows = [["Requirements", *("met" if one["feasible"] else "not met" for one in each)]]
    for name, (label, scale, decimals) in compared.items():
        cells = [fixed(one[name] and scale * one[name], decimals) for one in each]
        rows += [[label, *cells]] * (set(cells) != {NOTHING})
    reasons = [
        f"{_FAMILIES[one['configuration']]}: {one['reason'].rstrip('.')}." for one in each if one["reason"]
    ]
    caption = " ".join(
        ["The first is the answer. Ask for another's configuration to get all of it.", *reasons]
    )
    columns = ["", *(_FAMILIES[one["configuration"]] for one in each)]
    return table("The best of each family", "Study", columns, rows, caption, labeled=True)


def _supports(supports: Json, struts: Json | None) -> Table:
    rows = {
        "Legs": supports["count"],
        "Length (mm)": fixed(1000 * supports["length_m"], 1),
        "Outer diameter (mm)": 1000 * supports["diameter_m"],
        "Wall (mm)": 1000 * supports["wall_m"],
        **(
            {
                "Feet from the axis (mm)": fixed(1000 * struts["foot_radius_m"], 1),
                "First at φ (°)": struts["first_phi_deg"],
            }
            if struts
            else {}
        ),
        "Slenderness": fixed(supports["slenderness"], 0),
        "Lowest resonance (Hz)": fixed(supports["resonance_hz"], 1),
        "Axial stiffness of one (N/mm)": fixed(supports["axial_stiffness_n_per_mm"], 0),
    }
    caption = "Round aluminium tubes, taken as pinned at both ends. Wind, ice and weight are not counted."
    return listing("Supports", "Study", rows.items(), caption)


def _tolerances(result: Json) -> Table:
    rows = [
        [name, f"{sigma:.3g}", f"±{limit:.3g}", unit]
        for name, unit, sigma, limit in map(tolerances.sizes, result["tolerances"])
    ]
    rows += [[name, NOTHING, plain(size), "mm"] for name, size in tolerances.surface(result["antenna"])]
    shown = result["tolerance_request"]
    caption = (
        f"A drawing allows three standard deviations. Of {shown['samples']} antennas so built, "
        f"{100 * result['yield']:.1f}% lose at most {shown['max_loss_db']:g} dB"
        f"{' and keep to the masks' * bool(shown['base']['masks'])}, by physical optics."
    )
    return table(
        "Tolerances", "Study", ["Error", "Standard deviation", "On a drawing", "Unit"], rows, caption
    )
