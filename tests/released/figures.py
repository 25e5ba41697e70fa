"""A result cut down to what is worth keeping, and how far a later one may stray from it."""

import json
import math

import numpy as np

SAMPLES = 7
STEPS_FROM_THE_AXIS = (0, 3, 9, 27, 81, 243, 729)
UNHELD = {
    *("message", "description", "reason", "detail", "solver_version"),
    # Rounding decides these: an error far below the one allowed, and the first among equal directions.
    *("estimated_error_db", "worst_phi_deg"),
}
MARGINS = ("worst_margin_db", "headroom_db", "excess_db", "excess_used_db")


def figures_of(result):
    """Of a result from the library, with a few samples of each cut's complex field."""
    patterns = [
        {"frequency_ghz": each.frequency_ghz, "source": each.source, "cuts": [*map(_sampled, each.cuts)]}
        for each in result.patterns
    ]
    document = json.loads(result.model_dump_json(exclude={"antenna", "feed"}))
    return abridged(document | {"patterns": patterns})


def _sampled(cut):
    """In units whose square is the gain."""
    at = np.minimum(np.abs(cut.theta_deg).argmin() + np.array(STEPS_FROM_THE_AXIS), cut.theta_deg.size - 1)
    co = 10 ** (cut.co_dbi[at] / 20) * np.exp(1j * np.radians(cut.co_phase_deg[at]))
    cross = 10 ** (cut.cross_dbi[at] / 20) * np.exp(1j * np.radians(cut.cross_phase_deg[at]))
    parts = {"co_real": co.real, "co_imag": co.imag, "cross_real": cross.real, "cross_imag": cross.imag}
    return {
        "phi_deg": cut.phi_deg,
        "count": cut.theta_deg.size,
        "theta_deg": cut.theta_deg[at].tolist(),
        "field": {name: part.round(5).tolist() for name, part in parts.items()},
    }


def abridged(node, name=""):
    """JSON with seven digits to a number, and a long array as its shape and evenly spaced samples."""
    if isinstance(node, dict):
        unheld = UNHELD | {"phi_deg"} if name in ("peak", "deciding_lobe") else UNHELD
        return {key: abridged(each, key) for key, each in node.items() if key not in unheld}
    if isinstance(node, list):
        if node and all(isinstance(each, float | list) for each in node) and np.size(node) > SAMPLES:
            at = np.linspace(0, np.size(node) - 1, SAMPLES).astype(int)
            return {"shape": list(np.shape(node)), "samples": abridged(np.ravel(node)[at].tolist())}
        return [abridged(each) for each in node]
    return float(f"{node:.7g}") if isinstance(node, float) else node


def differences(old, new, close=lambda was, now, path: was == now, path=()):
    """A sentence for each thing in `old` that `new` lacks or has otherwise. `close` judges two floats."""
    where = "/".join(map(str, path))
    if isinstance(old, dict) and isinstance(new, dict):
        for key, each in old.items():
            if key in new:
                yield from differences(each, new[key], close, (*path, key))
            else:
                yield f"{where}/{key} is gone"
    elif isinstance(old, list) and isinstance(new, list):
        label = next((key for key in ("code", "name") if _all_have(old + new, key)), None)
        if label:
            yield from differences(_grouped(old, label), _grouped(new, label), close, path)
        elif len(old) == len(new):
            yield from differences(dict(enumerate(old)), dict(enumerate(new)), close, path)
        else:
            yield f"{where} had {len(old)} items, and has {len(new)}"
    elif not (close(old, new, path) if isinstance(old, float) and isinstance(new, float) else old == new):
        yield f"{where} was {old!r}, and is {new!r}"


def _all_have(items, key):
    return all(isinstance(each, dict) and key in each for each in items)


def _grouped(items, label):
    """Warnings and the lines of a budget go by their names, so that more may join them."""
    groups = {}
    for each in items:
        group = groups.setdefault(each[label], {})
        group[len(group)] = each
    return groups


def strays(old, new, accuracy_db):
    """The differences between two solutions that an error of `accuracy_db` in each cannot explain."""
    error, peak_dbi = 2 * 10 ** (accuracy_db / 20), max(_gains(old), default=0.0)

    def close(was, now, path):
        *_, parent, name = ["", *_names(path)]
        if parent == "field":
            return abs(now - was) <= error * 10 ** (peak_dbi / 20)
        if name in MARGINS:
            # The error is the peak's, and a mask is met some 30 dB below it.
            return abs(now - was) <= 20 * math.log10(1 + 30 * error)
        if name.endswith(("discrimination_db", "axial_ratio_db")):
            return _levels_agree(-was, -now, error)
        if name.endswith("_dbi") and name != "limit_dbi":
            return _levels_agree(was - peak_dbi, now - peak_dbi, error)
        if "_db" in name:
            return _levels_agree(was, now, error)
        if name.endswith("_m"):
            return abs(now - was) <= 1e-6 + error / 20 * abs(was)
        # A power errs twice as much as its field, and a beamwidth or a temperature by a like amount.
        return abs(now - was) <= error * (2 * abs(was) + (1 if name.endswith("phase_deg") else 0.1))

    return list(differences(old, new, close))


def _names(path):
    return [key for key in path if isinstance(key, str) and key not in ("xz", "yz", "samples")]


def _levels_agree(was_db, now_db, error):
    """As fields, with the error relative to the greater of the field and 0 dB."""
    was, now = 10 ** (was_db / 20), 10 ** (now_db / 20)
    return abs(now - was) <= error * max(was, 1)


def _gains(node):
    for key, each in node.items() if isinstance(node, dict) else enumerate(node):
        if key in ("gain_dbi", "directivity_dbi") and each is not None:
            yield each
        elif isinstance(each, dict | list):
            yield from _gains(each)


def outcome_of(result):
    """What a user relies on in a search, whose path rounding can change."""
    return {
        "feasible": result.feasible,
        "stopped": result.stopped,
        "objective_figure": result.objective_figure,
        "objective": abridged(result.objective),
        "met": {each.figure: each.met for each in result.constraints},
        "masks_passed": [[mask.passed for mask in each.masks] for each in result.frequencies],
    }
