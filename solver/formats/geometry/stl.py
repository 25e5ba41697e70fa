"""Binary STL: each reflector as an open sheet of triangles that face its lit side."""

import struct

import numpy as np

from solver.formats.export import Export, one_line
from solver.formats.geometry.reflectors import Drawing

_FACET = np.dtype([("normal", "<f4", 3), ("corners", "<f4", (3, 3)), ("attribute", "<u2")])


def write(drawing: Drawing) -> Export:
    meshes = [reflector.mesh(drawing.step) for reflector in drawing.reflectors]
    corners = np.concatenate([vertices[triangles] for vertices, triangles in meshes]) / drawing.metres
    normals = np.cross(corners[:, 1] - corners[:, 0], corners[:, 2] - corners[:, 0])
    facets = np.zeros(len(corners), _FACET)
    facets["corners"], facets["normal"] = corners, normals / np.linalg.norm(normals, axis=1, keepdims=True)
    # A header that began with the user's "solid" would be taken for the text form of STL.
    header = one_line(f"Dishforge [{drawing.unit}] {drawing.name}", 80).ljust(80)
    return Export([header.encode(), struct.pack("<I", len(facets)), facets.tobytes()])
