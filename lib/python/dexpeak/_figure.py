"""Draws a figure of the library's with Matplotlib, as the command does with gnuplot."""
from __future__ import annotations

import ctypes as c
import importlib
import json
import math
import re
from typing import Any, Mapping, Sequence

import numpy as np

from ._arrays import unpack_range
from ._library import Error, Handle, Interval, call, declare, taken
from ._units import number

declare({"figure_new": "!prdd", "figure_free": "-p", "figure_json": "!pp"})

_MARKERS = {"": "", "dot": "o", "ring": "o", "up": "^", "down": "v", "square": "s", "diamond": "D"}
_SCRIPT = re.compile(r"""([_^])\{([^{}_^\\$%#&@~'"/\s]+)\}""")
_MOST_SHAPES = 2500  # more are drawn as an image, in a vector format too
_SCREEN_DPI = 150
_INVISIBLE = "\u200b"  # goes before an underscore, which would keep a label out of any legend


def new_figure(view: Any = None, size: Any = None, unit: str = "ms") -> Handle:
    """view is (lo, hi) in this unit, and size is a width or (width, height) in inches."""
    ends = (math.nan, math.nan) if view is None else unpack_range(view, "view", unit)
    sides = [size] if np.ndim(size) == 0 else list(size)
    if len(sides) not in (1, 2):
        raise Error("size must be a width or (width, height), in inches")
    inches = [math.nan if side is None else number(side, "", "size") for side in [*sides, None]]
    return Handle.new("figure_new", Interval(*ends), *inches[:2])


def _matplotlib(module: str) -> Any:
    try:
        return importlib.import_module("matplotlib." + module)
    except ImportError as error:
        raise ImportError("plot() needs Matplotlib: pip install matplotlib") from error


def _text(label: str) -> str:
    """In mathtext."""
    return _SCRIPT.sub(r"$\1\\mathregular{\2}$", label.replace("$", r"\$")).replace(
        "\\mathregular{\u2212", "\\mathregular{-")


def _boxes(ax: Any, columns: Sequence[Any], **style: Any) -> Any:
    left, right, bottom, top = columns[:4]
    corners = np.array([[left, bottom], [right, bottom], [right, top], [left, top]])
    boxes = _matplotlib("collections").PolyCollection(
        corners.transpose(2, 0, 1), edgecolors="face", linewidths=0.3,
        rasterized=left.size > _MOST_SHAPES, **style)
    return ax.add_collection(boxes)


def _series(ax: Any, series: Mapping[str, Any]) -> Any:
    """Draws one, and returns what stands for it in the legend."""
    columns = [np.array(column, float) for column in series["columns"]]
    shape, colour, label = series["shape"], series["colour"], _text(series["label"])
    if label.startswith("_"):
        label = _INVISIBLE + label
    if shape == "cells":
        return _boxes(ax, columns, array=columns[4], cmap="viridis")
    if shape == "boxes":
        _boxes(ax, columns, facecolors=colour)
        return _matplotlib("patches").Patch(color=colour, label=label)
    if shape == "band":
        return ax.fill_between(*columns, color=colour, linewidth=0, label=label)

    width = series["line_width"]
    dashes = (0, [length / width for length in series["dashes"]]) if series["dashes"] else "-"
    return ax.plot(*columns, color=colour, label=label, linewidth=width,
                   linestyle=dashes if shape == "line" else "none",
                   marker=_MARKERS[series["marker"]], markersize=0.85 * series["marker_size"],
                   markerfacecolor="none" if series["marker"] == "ring" else colour,
                   markeredgewidth=0.6)[0]


def _ticks(axis: Any, described: Mapping[str, Any]) -> None:
    ticker = _matplotlib("ticker")
    major = {at: _text(text) for at, text in described["ticks"] if text}
    axis.set_major_locator(ticker.FixedLocator(list(major)))
    axis.set_major_formatter(ticker.FixedFormatter(list(major.values())))
    axis.set_minor_locator(ticker.FixedLocator([at for at, text in described["ticks"] if not text]))
    axis.set_minor_formatter(ticker.NullFormatter())


def _axis(ax: Any, name: str, described: Mapping[str, Any], font: Any, is_first: bool) -> None:
    scale = "log" if described["log"] else "linear"
    set_scale = getattr(ax, f"set_{name}scale")
    set_scale(scale)
    getattr(ax, f"set_{name}label")(_text(described["label"]), fontsize=font)
    if not is_first:
        ax.autoscale(axis=name)
        return

    getattr(ax, f"set_{name}lim")(described["range"])
    _ticks(getattr(ax, name + "axis"), described)

    # The ticks are for this range only. After a zoom, Matplotlib's own take over.
    def release(_: Any) -> None:
        if list(getattr(ax, f"get_{name}lim")()) != described["range"]:
            ax.callbacks.disconnect(watcher)
            set_scale(scale)

    watcher = ax.callbacks.connect(name + "lim_changed", release)


def _colour_bar(ax: Any, cells: Any, panel: Mapping[str, Any], font: Any, place: Any) -> None:
    colors = _matplotlib("colors")
    norm = (colors.LogNorm if panel["z"]["log"] else colors.Normalize)(*panel["z"]["range"])
    scale = cells[0] if cells else _matplotlib("cm").ScalarMappable(cmap="viridis")
    scale.set_norm(norm)
    bar = ax.figure.colorbar(scale, cax=place, ax=None if place else ax)
    bar.set_label(_text(panel["z"]["label"]), fontsize=font)
    bar.outline.set_visible(False)
    _ticks(bar.ax.yaxis, panel["z"])


def _panel(ax: Any, panel: Mapping[str, Any], font: Any = None, bar: Any = None) -> None:
    """Without a font's size it takes Matplotlib's."""
    is_first = not ax.has_data()
    earlier = ax.get_legend_handles_labels()[0]
    if panel["zero_line"]:
        ax.axhline(0, color="#999999", linewidth=0.6, zorder=1.5)
    drawn = [(series, _series(ax, series)) for series in panel["series"]]
    for name in "xy":
        _axis(ax, name, panel[name], font, is_first)
    if "z" in panel:
        _colour_bar(ax, [artist for series, artist in drawn if series["shape"] == "cells"], panel,
                    font, bar)

    for side in ("top", "right"):
        ax.spines[side].set_visible(False)
    listed = earlier + [artist for series, artist in drawn if series["label"]]
    if listed:
        # Above the panel, where no curve can run into it.
        shift = (panel["legend"][0] - panel["box"][0]) / panel["box"][2] if font else 0
        # A subscript makes an entry taller, and the library has left no room for that.
        spacing = 0.05 if any("$_" in artist.get_label() for artist in listed) else 0.3
        ax.legend(listed, [artist.get_label() for artist in listed], loc="lower left",
                  bbox_to_anchor=(shift, 1), ncol=max(panel["legend_columns"], 1), frameon=False,
                  fontsize=font, borderpad=0, borderaxespad=0.3, labelspacing=spacing,
                  handlelength=1.6, handletextpad=0.5, columnspacing=0.9)
        for entry in ax.get_legend().get_texts():
            entry.set_text(entry.get_text().lstrip(_INVISIBLE))
    if panel["title"]:
        ax.set_title(_text(panel["title"]), loc="left", pad=72 * panel["legend"][3] + 5,
                     fontdict={"fontsize": font} if font else None)


def _whole(described: Mapping[str, Any]) -> Any:
    """A new figure, with every panel where the library put it. Returns the first."""
    size, font, width = described["size"], described["font_size"], described["axis_width"]
    figure = _matplotlib("pyplot").figure(figsize=size, dpi=_SCREEN_DPI)

    def add_axes(box: Sequence[float]) -> Any:
        ax = figure.add_axes(np.divide(box, 2 * size))
        ax.tick_params(labelsize=font, width=width, length=3, pad=2)
        ax.tick_params(which="minor", width=width, length=1.5)
        for spine in ax.spines.values():
            spine.set_linewidth(width)
        return ax

    axes = [add_axes(panel["box"]) for panel in described["panels"]]
    for ax, panel in zip(axes, described["panels"]):
        _panel(ax, panel, font, add_axes(panel["colour_bar"]) if "z" in panel else None)
        if panel["letter"]:
            figure.text(*np.divide(panel["letter_at"], size), panel["letter"], va="center",
                        fontsize=font, fontweight="bold")
        ax.tick_params(labelbottom=panel["x"]["labelled"])
    for above, ax, panel in zip(axes, axes[1:], described["panels"][1:]):
        if panel["shares_x"]:
            ax.sharex(above)
    return axes[0]


def render(figure: Handle, ax: Any = None) -> Any:
    """Draws the first panel in ax, or a panel in each of several, or with None a new figure.

    Returns the Axes of the first panel.
    """
    text = c.c_void_p()
    call("figure_json", c.byref(text), figure)
    described = json.loads(taken(text))
    if ax is None:
        return _whole(described)

    axes = list(np.ravel(ax))
    last_x = None
    for panel in reversed(described["panels"]):
        # A shared axis is labelled only at its foot, which may not be drawn here.
        last_x = panel["x"] = panel["x"] if panel["x"]["labelled"] else last_x
    for one, panel in zip(axes, described["panels"]):
        _panel(one, panel)
    return axes[0]


def draw(function: str, *arguments: Any, ax: Any = None, view: Any = None, size: Any = None,
         unit: str = "ms") -> Any:
    """Makes a figure with one function of the library's, and renders it. unit is the view's."""
    figure = new_figure(view, size, unit)
    call(function, figure, *arguments)
    return render(figure, ax)
