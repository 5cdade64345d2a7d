"""Renders a scene with pyvista. Without OpenGL this crashes, so only `drawing` imports it."""

from typing import Any

import numpy as np
import pyvista as pv

from jointfe.arrays import Floats
from jointfe.post.colours import Scale
from jointfe.post.scene import VALUES, Scene

# Each view's direction to the right of the picture, and upwards. The oblique view is from behind,
# where a half model shows its cut face.
_FRAMES = {
    "x": ((0, 0, -1), (0, 1, 0)),
    "y": ((1, 0, 0), (0, 0, -1)),
    "z": ((1, 0, 0), (0, 1, 0)),
    "iso": ((-0.82, 0, -0.57), (-0.2, 0.94, 0.28)),
}
_PIXELS = 1500


def view_frame(view: str) -> Floats:
    """Rows: right, up, and towards the viewer."""
    right, up = np.array(_FRAMES[view], dtype=float)
    towards = np.cross(right, up)
    frame = np.array([right, np.cross(towards, right), towards])
    return frame / np.linalg.norm(frame, axis=1, keepdims=True)


def render(scene: Scene, scale: Scale, window: Floats, edges: bool) -> Floats:
    """An image of the rectangle `window`: left, right, bottom, top, in the view's frame."""
    frame, size = view_frame(scene.view), window[1::2] - window[::2]
    pixels = np.maximum(_PIXELS * size / size.max(), 8).astype(int)
    plotter = pv.Plotter(off_screen=True, window_size=pixels.tolist())
    _add(plotter, scene, scale, edges)
    focus = (window[1::2] + window[::2]) / 2 @ frame[:2]
    distance = 4 * (np.abs(plotter.bounds).max() + size.max())
    plotter.camera_position = [focus + distance * frame[2], focus, frame[1]]
    plotter.enable_parallel_projection()
    plotter.camera.parallel_scale = size[1] / 2
    plotter.renderer.ResetCameraClippingRange()
    image = plotter.screenshot(return_img=True)
    plotter.close()
    return image


def show(scene: Scene, scale: Scale, caption: str) -> None:
    plotter = pv.Plotter(title="jointfe", off_screen=False)
    _add(plotter, scene, scale, edges=True)
    if scene.mesh.n_cells:
        plotter.add_scalar_bar(caption, color="black", vertical=False, n_labels=5)
    plotter.add_axes(color="black")
    frame = view_frame(scene.view)
    plotter.view_vector(frame[2], frame[1])
    plotter.show()


def _add(plotter: Any, scene: Scene, scale: Scale, edges: bool) -> None:
    plotter.set_background("white")
    oblique = scene.view == "iso"
    for piece in _pieces(scene.mesh):
        plotter.add_mesh(
            piece,
            scalars=VALUES,
            preference="cell" if VALUES in piece.cell_data else "point",
            cmap=scale.colours,
            n_colors=len(scale.levels) - 1,
            clim=scale.levels[[0, -1]],
            show_edges=edges,
            edge_color="#303030",
            edge_opacity=0.6 if oblique else 0.25,
            line_width=1.5 if piece.max_cell_dimensionality > 1 else 8,
            lighting=oblique,  # a flat view keeps the colour bar's exact colours
            ambient=0.6 if oblique else 0.0,
            diffuse=0.4 if oblique else 1.0,
            show_scalar_bar=False,
        )
    if oblique and scene.outline.n_cells and not edges:
        plotter.add_mesh(scene.outline, color="#505050", line_width=2)


def _pieces(mesh: pv.DataSet) -> list[pv.DataSet]:
    """The cells of each dimension, with solids shrunk a little so that shells on them show."""
    if not mesh.n_cells:
        return []
    grid = mesh.cast_to_unstructured_grid()
    solid, line = grid.celltypes == pv.CellType.HEXAHEDRON, grid.celltypes == pv.CellType.LINE
    pieces = []
    for chosen in (solid, ~solid & ~line, line):
        if chosen.any():
            pieces.append(grid.extract_cells(np.flatnonzero(chosen)))
    if solid.any() and not solid.all():
        centre = np.array(pieces[0].center)
        pieces[0].points = centre + 0.997 * (pieces[0].points - centre)
    return pieces
