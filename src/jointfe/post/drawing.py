"""The process that draws pictures: pyvista renders each panel, and matplotlib labels it.

It reads a JSON list of pictures from standard input.
"""

import json
import re
import sys
from pathlib import Path
from typing import Any

import numpy as np
from matplotlib.cm import ScalarMappable
from matplotlib.collections import LineCollection
from matplotlib.colors import BoundaryNorm
from matplotlib.figure import Figure
from matplotlib.transforms import offset_copy

from jointfe.arrays import Floats
from jointfe.case.units import SYSTEMS
from jointfe.errors import InputError
from jointfe.post.colours import Scale, category_scale, contour_scale, part_scale
from jointfe.post.fields import FIELDS, MESH
from jointfe.post.picture import AXES, Picture
from jointfe.post.render import render, show, view_frame
from jointfe.post.results import Results
from jointfe.post.scene import VALUES, Scene, build_scene
from jointfe.post.storage import replacing

_PANEL_INCHES = 4.6


def draw(picture: Picture) -> None:
    runs = {title: Results(folder) for title, folder in picture.runs.items()}
    scenes = {title: build_scene(results, picture) for title, results in runs.items()}
    first, summary = next(iter(scenes.values())), next(iter(runs.values())).summary
    scale = _scale(picture, list(scenes.values()), summary)
    caption = "" if picture.field == MESH else FIELDS[picture.field].caption(summary["units"])
    if picture.path is None:
        show(first, scale, re.sub(r"[$\\{}]", "", caption))
        return

    window = _window(picture, list(scenes.values()))
    width, height = _PANEL_INCHES * np.diff(window)[::2] / np.diff(window)[::2].max()
    wide = height < 0.55 * width  # too low for the colour bar to stand beside it
    size = len(scenes) * max(width + 0.3, 2.6) + 1.7, height + 1.0
    figure = Figure(figsize=(7.5, 1.5 * height + 2) if wide else size, layout="compressed")
    panels = figure.subplots(1, len(scenes), sharey=True, squeeze=False)[0]
    for panel, (title, scene) in zip(panels, scenes.items(), strict=True):
        image = render(scene, scale, window, edges=picture.field != "crack_planes")
        panel.set_title(_title(title, scene, picture), fontsize=10, parse_math=False)
        if scene.view == "iso":
            panel.imshow(image, extent=window)
            _draw_triad(panel, first=panel is panels[0])
        else:
            _draw_flat(panel, image, scene, window, SYSTEMS[summary["units"]].length)
    _add_colour_bar(figure, panels, scale, caption, _all_values(list(scenes.values())), wide)
    with replacing(Path(picture.path)) as partial:
        figure.savefig(partial, dpi=200, bbox_inches="tight")


def _scale(picture: Picture, scenes: list[Scene], summary: dict[str, Any]) -> Scale:
    if picture.field == MESH:
        drawn = [name for name, part in summary["parts"].items() if part["type"] != "gaps"]
        return part_scale(tuple(name.replace("_", " ") for name in drawn))
    if FIELDS[picture.field].categories:
        return category_scale(FIELDS[picture.field].categories)
    if picture.limits:
        return contour_scale(*picture.limits, exact=True)
    values = _all_values(scenes)
    high = min(values.max(), 0) if picture.trim else values.max()
    return contour_scale(min(float(np.quantile(values, picture.trim)), high), high)


def _all_values(scenes: list[Scene]) -> Floats:
    return np.concatenate([s.mesh[VALUES] for s in scenes if s.mesh.n_cells] or [np.zeros(1)])


def _window(picture: Picture, scenes: list[Scene]) -> Floats:
    """The rectangle that holds every panel's scene."""
    shown = [scene.mesh for scene in scenes]
    if picture.field == "crack_planes":
        shown += [scene.outline for scene in scenes]
    frame = view_frame(scenes[0].view)
    points = np.vstack([mesh.points for mesh in shown if mesh.n_points] or [np.eye(3)])
    points = points @ frame[:2].T
    margin = 0.015 * np.ptp(points, axis=0).max()
    low, high = points.min(axis=0) - margin, points.max(axis=0) + margin
    if picture.height:
        low[1], high[1] = max(low[1], -picture.height), min(high[1], picture.height)
    return np.array([low[0], high[0], low[1], high[1]])


def _title(title: str, scene: Scene, picture: Picture) -> str:
    if picture.field == MESH or FIELDS[picture.field].categories:
        return title
    if not scene.mesh.n_cells:
        return f"{title}\nno cracks"
    values = scene.mesh[VALUES]
    return f"{title}\nmin {values.min():.3g}, max {values.max():.3g}".replace(" -", " \u2212")


def _draw_flat(panel: Any, image: Floats, scene: Scene, window: Floats, unit: str) -> None:
    """Place an image on axes in the model's coordinates, under the lines that explain it."""
    frame = view_frame(scene.view)[:2]
    axes = np.abs(frame).argmax(axis=1)
    extent = window * np.repeat(frame.sum(axis=1), 2)
    panel.imshow(image, extent=extent)
    if scene.outline.n_cells:
        ends = scene.outline.points[scene.outline.lines.reshape(-1, 3)[:, 1:]]
        panel.add_collection(LineCollection(ends[..., axes], colors="black", linewidths=0.9))
    panel.add_collection(
        LineCollection(list(scene.directions[..., axes]), colors="0.1", linewidths=0.7)
    )
    panel.plot(*scene.ties[:, axes].T, "o", color="black", markersize=2.2)
    panel.set(xlim=extent[:2], ylim=extent[2:])
    panel.set(xlabel=f"${AXES[axes[0]]}$ ({unit})", ylabel=f"${AXES[axes[1]]}$ ({unit})")
    panel.label_outer()


def _draw_triad(panel: Any, first: bool) -> None:
    """The axes' directions, once, below the picture's corner."""
    panel.set_axis_off()
    if not first:
        return
    corner = offset_copy(panel.transAxes, panel.figure, x=-4, y=-16, units="points")
    for name, arrow in zip(AXES, view_frame("iso")[:2].T, strict=True):
        panel.annotate(
            f"${name}$",
            (0.0, 0.0),
            26 * arrow,
            xycoords=corner,
            annotation_clip=False,
            textcoords="offset points",
            ha="center",
            va="center",
            arrowprops={"arrowstyle": "<-", "shrinkA": 0, "shrinkB": 0, "linewidth": 0.8},
        )


def _add_colour_bar(
    figure: Figure, panels: Any, scale: Scale, caption: str, values: Floats, wide: bool
) -> None:
    levels, span = scale.levels, np.ptp(scale.levels)
    below, above = values.min() < levels[0] - 1e-6 * span, values.max() > levels[-1] + 1e-6 * span
    bar = figure.colorbar(
        ScalarMappable(BoundaryNorm(levels, scale.colours.N), scale.colours),
        ax=panels,
        label=caption,
        location="bottom" if wide else "right",
        aspect=40 if wide else 28,
        shrink=0.9,
        extend=("neither", "min", "max", "both")[int(below) + 2 * int(above)],
    )
    if scale.names:
        bar.set_ticks(range(len(scale.names)), labels=scale.names, parse_math=False)
    else:
        rounded = np.round(levels / span, 12) * span + 0.0
        labels = [f"{level:.4g}".replace("-", "\N{MINUS SIGN}") for level in rounded]
        every = 2 if wide and len(levels) > 9 else 1
        bar.set_ticks(levels[::every].tolist(), labels=labels[::every])
    bar.minorticks_off()


def main() -> int:
    try:
        for keys in json.load(sys.stdin):
            draw(Picture(**keys))
    except (InputError, OSError) as error:
        print(error)
        return 2
    return 0


if __name__ == "__main__":
    sys.exit(main())
