"""The files for a checked table of joints: its results, and predictions against measurements."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from jointfe.errors import InputError
from jointfe.post.pages import write_page
from jointfe.post.spreadsheets import Rows, write_inert_csv, write_workbook
from jointfe.post.storage import make_folder, replacing

# An axis label, and each joint's name, prediction and measurement.
Points = tuple[str, Sequence[tuple[str, float, float]]]
_MOST_LABELS = 30


def write_comparison(
    folder: Path, source: Path, rows: Rows, statistics: Rows, points: Mapping[str, Points]
) -> None:
    make_folder(folder)
    if source.name in ("checks.csv", "checks.xlsx", "statistics.csv") and folder.samefile(
        source.parent
    ):
        raise InputError(f"{source}: the results would replace it. Choose another folder with -o.")
    tables = {"checks": rows} | ({"statistics": statistics} if statistics else {})
    for name, table in tables.items():
        write_inert_csv(folder / f"{name}.csv", table)
    if source.suffix.lower() in (".xlsx", ".xlsm"):
        write_workbook(folder / "checks.xlsx", tables)
    if statistics:
        write_page(
            folder / "comparison.html",
            "jointfe.post",
            "comparison.html",
            title=f"Design models against tests: {source.name}",
            rows=rows,
            statistics=statistics,
            plots={name: _draw(name, *points[name], folder / f"{name}.png") for name in points},
        )


def _draw(model: str, axis: str, points: Sequence[tuple[str, float, float]], path: Path) -> Path:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(5, 5), layout="constrained")
    panel = figure.subplots()
    _, predicted, measured = zip(*points, strict=True)
    reach = 0, 1.1 * max(*predicted, *measured)
    panel.plot(reach, reach, color="#555", linewidth=0.8)
    panel.fill_between(reach, reach, color="#b2182b", alpha=0.06, label="Unconservative")
    panel.plot(predicted, measured, "o", color="#2166ac", markersize=4)
    for name, *place in points if len(points) <= _MOST_LABELS else ():
        panel.annotate(
            name[:20],
            (place[0], place[1]),
            xytext=(4, 1),
            textcoords="offset points",
            fontsize=7,
            parse_math=False,
        )
    panel.set(xlim=reach, ylim=reach, title=model, aspect="equal")
    panel.set(xlabel=f"Predicted {axis}", ylabel=f"Measured {axis}")
    panel.grid(linewidth=0.4, alpha=0.6)
    panel.legend(loc="lower right")
    with replacing(path) as partial:
        figure.savefig(partial, dpi=150)
    return path
