"""Each rulebook's `draw_reference`. The drawing kit is imported late, so that loading a rulebook costs nothing."""

from collections.abc import Sequence

from scoring.measuring import Evidence, Given
from tracks.parts import tillage
from tracks.parts.casualty_reports import CASUALTIES, DECOYS
from tracks.parts.figure import FIGURE
from tracks.parts.layers import CABBAGE_AREA, TARGET_AREA, SurveyLayer


def tillage_map(given: Given) -> Evidence | None:
    from tracks.parts.reference_drawing import ground_map

    return ground_map(given, (tillage.FIELD, tillage.WORK_AREA), figure=FIGURE)


def survey_map(layers: Sequence[SurveyLayer], given: Given) -> Evidence | None:
    from tracks.parts.reference_drawing import ground_map

    return ground_map(given, (TARGET_AREA, CABBAGE_AREA), layers=layers)


def search_map(given: Given) -> Evidence | None:
    from tracks.parts.reference_drawing import targets_map

    return targets_map(given, (CASUALTIES, DECOYS))
