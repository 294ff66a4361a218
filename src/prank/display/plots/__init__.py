"""Matplotlib figures in one style. This page is apart so that `import prank` stays light."""

from .frames import points_figure
from .modes import (
    MODE_COLOURS,
    mac_figure,
    mean_magnitude,
    modes_figure,
    plot_stabilisation,
    plot_unexplained,
)
from .responses import (
    before_after,
    overview,
    plot_magnitudes,
    plot_phases,
    plot_scree,
    plot_stages,
    rank_selections,
    sample_pairs,
)
from .style import (
    BAND_WIDTH,
    FLOOR,
    KEPT,
    SERIES,
    VALUES,
    legend_below,
    line_style,
    line_styles,
    panels,
    plain,
    styled,
)
