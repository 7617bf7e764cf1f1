"""From a mask to the figure's measures. It loads no classifier, because the web process calls it too."""

from __future__ import annotations

from fractions import Fraction
from statistics import fmean

from scoring.exact import from_float
from scoring.fields import Measure
from scoring.measures.figure import Labels, likeness
from scoring.measures.grid import Mask
from tracks.parts import figure


def measures(target: Labels, inside: Mask, tilled: Mask) -> dict[Measure[Fraction], Fraction]:
    """The four figures that S2 is made of. Quick enough to follow a referee's brush."""
    found = likeness(target, inside, tilled)
    shares = {
        figure.TILLED: found.tilled,
        figure.SHAPE_IOU: fmean(found.shapes),
        figure.BOX_IOU: fmean(found.boxes),
        figure.MATCH_IOU: found.match,
    }
    return {measure: from_float(100 * share) for measure, share in shares.items()}
