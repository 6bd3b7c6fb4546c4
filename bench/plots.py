"""Line charts, side by side in one SVG file."""
import dataclasses
import pathlib

import matplotlib
from matplotlib.figure import Figure
from matplotlib.ticker import FuncFormatter, NullFormatter


@dataclasses.dataclass
class Panel:
    title: str
    x_label: str
    y_label: str
    lines: dict[str, list[tuple[float, float]]]
    log_x: bool = True
    log_y: bool = False


def draw(file: pathlib.Path, panels: list[Panel]) -> None:
    columns = min(len(panels), 3 if len(panels) % 3 == 0 else 2)
    rows = -(-len(panels) // columns)
    chart = Figure(figsize=(9.6, 3.5 * rows), layout="constrained")
    for index, panel in enumerate(panels):
        axes = chart.add_subplot(rows, columns, index + 1)
        for label, points in panel.lines.items():
            axes.plot(*zip(*points), marker="o", markersize=4, label=label)
        axes.set(title=panel.title, xlabel=panel.x_label, ylabel=panel.y_label,
                 xscale="log" if panel.log_x else "linear",
                 yscale="log" if panel.log_y else "linear")
        for axis in (axes.xaxis, axes.yaxis):
            axis.set_major_formatter(FuncFormatter(lambda value, _: f"{value:g}"))
            axis.set_minor_formatter(NullFormatter())
        axes.grid(alpha=0.3)
        axes.legend(fontsize="small")
    file.parent.mkdir(parents=True, exist_ok=True)
    with matplotlib.rc_context({"svg.fonttype": "none", "svg.hashsalt": "rvgd"}):
        chart.savefig(file, metadata={"Date": None, "Creator": None})
