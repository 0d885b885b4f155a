"""An analysis as one page, with its pictures inside it. It has no script."""

import base64
import html

import numpy as np
from matplotlib.figure import Figure

from pess.analysis.report import Analysis
from pess.analysis.shells import shells_of
from pess.pictures import MOST_IN_PAGE, page, still
from pess.pictures.scene import INK, SHELL_COLORS, View, shell_color

_DPI = 150
_COORDINATES = {"depth": "distance from the wall", "radius": "distance from the middle"}


def _figure(picture: bytes, name: str, caption: str) -> str:
    source = f"data:image/png;base64,{base64.b64encode(picture).decode()}"
    image = f'<img id="{name}" alt="{caption}" src="{source}">'
    return f"<figure>{image}<figcaption>{caption}</figcaption></figure>"


def _shells(analysis: Analysis) -> bytes:
    packing, figure = analysis.packing, Figure((5, 3), layout="constrained")
    axes, (numbers, along, values) = figure.add_subplot(), shells_of(packing)
    name = _COORDINATES.get(along, along)
    unit, last = packing._problem.unit, int(numbers.max())
    bins = np.linspace(values.min() - unit / 2, values.max() + unit / 2, 121)
    for shell, count in enumerate(analysis.shells):
        own, color = (
            values[numbers == shell],
            shell_color(last - shell) if len(along) > 1 else SHELL_COLORS[shell % 2],
        )
        heights = np.histogram(own, bins)[0]
        axes.stairs(heights, bins, fill=True, color=color)
        if last < 25:
            axes.text(
                float(np.median(own)),
                heights.max(),
                f"{count:,}",
                ha="center",
                va="bottom",
                fontsize=8,
            )
    axes.set(xlabel=name + f" ({packing.unit})" * bool(packing.unit), ylabel="centres")
    axes.margins(y=0.1)
    axes.spines[["top", "right"]].set_visible(False)
    return still.saved(figure, "png", _DPI)


def _porosity(analysis: Analysis, profile: dict[str, list[float]]) -> bytes:
    figure = Figure((5, 3), layout="constrained")
    axes, diameter = figure.add_subplot(), 2 * analysis.packing.sphere_radius
    axes.plot(np.array(profile["distance"]) / diameter, profile["porosity"], color=SHELL_COLORS[5])
    axes.axhline(
        1 - analysis.density, color=INK, linewidth=0.6, linestyle="--", label="of the whole"
    )
    axes.set(xlabel="distance from the wall, in diameters", ylabel="porosity", ylim=(0, 1.02))
    axes.set_xlim(left=0)
    axes.legend(frameon=False, fontsize=8)
    axes.spines[["top", "right"]].set_visible(False)
    return still.saved(figure, "png", _DPI)


def render(analysis: Analysis) -> str:
    packing, figures = analysis.packing, []
    is_flat = packing.container.dimensions() == 2
    if packing.n <= 5 * MOST_IN_PAGE:
        view = View(cutaway=not is_flat, contacts=is_flat and analysis.jammed)
        caption = "The packing" + ", with a wedge taken out" * (
            view.cutaway and len(analysis.shells) > 1
        )
        figures.append(_figure(still.render(packing, "png", view, None, _DPI), "packing", caption))
    name = "Its shells" if len(analysis.shells_along) > 1 else "Its layers"
    figures.append(_figure(_shells(analysis), "shells", name))
    if (profile := analysis.porosity_profile) is not None:
        figures.append(_figure(_porosity(analysis, profile), "porosity", "Its porosity profile"))
    rows = (
        f"<tr><th>{key}</th><td>{html.escape(text)}</td></tr>" for key, text in analysis._facts()
    )
    return page.template("report.html").substitute(
        heading=f"{packing.n:,} {packing._problem.items()}",
        rows="\n".join(rows),
        figures="\n".join(figures),
    )
