"""A video's frame, and the points that were tracked on it."""

from base64 import b64decode
from io import BytesIO

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.image import imread

from ...data import Dataset
from .style import KEPT, panels


def plot_frame(
    axes: Axes, dataset: Dataset, extent: tuple[float, float, float, float], alpha: float = 1
) -> None:
    image = imread(BytesIO(b64decode(dataset.metadata["frame"]["jpeg"])), "jpeg")
    axes.imshow(image, cmap="gray", vmin=0, vmax=255, extent=extent, alpha=alpha)


def points_figure(dataset: Dataset) -> Figure:
    """Mark each point with a stroke along each direction that it gives."""
    facts, (width, height) = dataset.metadata, dataset.metadata["frame"]["size"]
    figure, axes = panels(height=float(np.clip(1 + 7 * height / width, 2, 7)))
    plot_frame(axes, dataset, (-0.5, width - 0.5, height - 0.5, -0.5))
    of_axes = [90 * ((each.direction or facts.get("direction", 1)) - 1) for each in dataset.outputs]
    angles, places = np.radians(facts.get("angles", of_axes)), np.array(facts["pixels"])
    reach = np.c_[np.cos(angles), np.sin(angles)] * max(width / 400, 1.5)
    strokes = np.stack([places - reach, places + reach, places * np.nan], axis=1)
    axes.plot(*strokes.reshape(-1, 2).T, c=KEPT, lw=1.2)
    title = f"{len(np.unique(places, axis=0))} points, with a stroke along each direction they give"
    axes.set(xlabel="X [px]", ylabel="Y [px]", title=title)
    axes.grid(False)
    return figure
