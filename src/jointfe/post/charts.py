"""Line charts, which need no OpenGL."""

from collections.abc import Mapping
from pathlib import Path

import numpy as np
from matplotlib.figure import Figure

from jointfe.post.labels import measure_label
from jointfe.post.results import Results
from jointfe.post.storage import replacing

STYLES = (("#b2182b", "o"), ("#2166ac", "s"))


def curve(runs: Mapping[str, Results], columns: tuple[str, str], path: Path) -> None:
    """One column of each run's history against another, from the origin."""
    case = next(iter(runs.values())).summary["input"]
    figure = Figure(figsize=(5.6, 3.7), layout="constrained")
    panel = figure.subplots()
    for (title, results), (colour, marker) in zip(runs.items(), STYLES, strict=False):
        history = results.history
        x, y = (np.append(0, history[column]) for column in columns)
        panel.plot(x, y, color=colour, marker=marker, markersize=4, label=title)
    panel.set(xlabel=measure_label(columns[0], case), ylabel=measure_label(columns[1], case))
    panel.grid(linewidth=0.4, alpha=0.6)
    if len(runs) > 1:
        panel.legend()
    save(figure, path)


def save(figure: Figure, path: Path) -> None:
    with replacing(path) as partial:
        figure.savefig(partial, dpi=200)
