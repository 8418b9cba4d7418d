"""The walls, keep-out zones and fence, seen from above."""

from math import ceil, floor
from typing import Any

import numpy as np
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.colors import to_rgba
from matplotlib.image import AxesImage
from matplotlib.lines import Line2D
from matplotlib.patches import Patch
from matplotlib.transforms import Affine2D

from turret_guidance.reports.drawing.track import GUIDE, TURRET, Track
from turret_guidance.surroundings.grid import FREE, OCCUPIED, Grid, Points

WALL, UNKNOWN, KEEP_OUT = "#474d56", "#eceef0", "#f5c2c0"
MAX_PIXELS = 600
"""Along a side. A larger map is drawn coarser, with no wall lost."""
MAX_RETURNS = 30_000
FENCE: dict[str, Any] = {"color": TURRET, "linewidth": 1.2, "linestyle": (0, (6, 2, 1, 2))}


def extent(track: Track, shown: Points) -> Points:
    """Two corners of a box that holds those points, and as much of the site as is near them."""
    site, (low, high) = track.site, _bounds(shown)
    corners = [site.fence, *(returns for _, returns in site.returns if site.walls is None)]
    if site.walls is not None:
        height, width = site.walls.cells.shape
        corners.append(site.walls.to_world([0, width, 1j * height, width + 1j * height]))
    near, pad = np.concatenate(corners), (1 + 1j) * max(0.2 * abs(high - low), 3.0)
    low, high = low - pad, high + pad
    near = near.real.clip(low.real, high.real) + 1j * near.imag.clip(low.imag, high.imag)
    return _bounds(np.append(shown, near))


def draw_site(axes: Axes, track: Track, box: Points) -> dict[str, Artist]:
    """Draw what stands still in and round a box, and return its keys for a legend."""
    site, keys = track.site, dict[str, Artist]()
    if site.keep_out is not None:
        _draw_grid(axes, site.keep_out, box, KEEP_OUT, "none")
        keys["keep-out zone"] = Patch(color=KEEP_OUT)
    if site.walls is not None:
        _draw_grid(axes, site.walls, box, WALL, UNKNOWN)
    if site.returns:
        points = np.concatenate([returns for _, returns in site.returns])
        points = points[:: len(points) // MAX_RETURNS + 1]
        dots: dict[str, Any] = {"color": GUIDE, "marker": ".", "linestyle": "", "mew": 0}
        axes.add_artist(Line2D(points.real, points.imag, markersize=1.5, zorder=0.6, **dots))
        keys["laser returns"] = Line2D([], [], **dots)
    if len(site.fence):
        closed = np.append(site.fence, site.fence[0])
        axes.add_artist(Line2D(closed.real, closed.imag, **FENCE))
        keys["fence"] = Line2D([], [], **FENCE)
    return keys


def _bounds(points: Points) -> Points:
    x, y = points.real, points.imag
    return np.array([complex(x.min(), y.min()), complex(x.max(), y.max())])


def _draw_grid(axes: Axes, grid: Grid, box: Points, occupied: str, unknown: str) -> None:
    """Only the part near the box, which the axes may widen to their own shape."""
    middle, reach = complex(grid.to_cells(box.mean())), 1.5 * abs(np.diff(box)[0]) / grid.resolution
    top, left = (max(floor(at - reach), 0) for at in (middle.imag, middle.real))
    bottom, right = (max(ceil(at + reach), 0) for at in (middle.imag, middle.real))
    if not (cells := grid.cells[top:bottom, left:right]).size:
        return
    block = ceil(min(max(cells.shape), reach) / MAX_PIXELS)
    for axis in (0, 1):
        cells = np.maximum.reduceat(cells, np.arange(0, cells.shape[axis], block), axis)
    colours = (255 * np.array([to_rgba(c) for c in ("none", unknown, occupied)])).astype(np.uint8)
    (height, width), corner = cells.shape, complex(grid.to_world(complex(left, top)))
    placing = Affine2D().scale(block * grid.resolution).rotate(grid.origin[2])
    image = AxesImage(axes, origin="lower", extent=(0, width, 0, height), interpolation="nearest")
    image.set_data(colours[(cells < FREE) + 2 * (cells >= OCCUPIED)])
    image.set(transform=placing.translate(corner.real, corner.imag) + axes.transData, zorder=0.55)
    axes.add_image(image)
