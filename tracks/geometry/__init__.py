"""A track's paths, layers and reports with its reference, as one GeoPackage. It is for looking, and scores nothing."""

from scoring.rulebook import Rulebook
from tracks.parts.casualty_reports import CASUALTIES
from tracks.parts.layers import TARGET_AREA
from tracks.parts.tillage import FIELD


def has_geometry(rulebook: Rulebook) -> bool:
    return any(part in rulebook.reference for part in (FIELD, TARGET_AREA, CASUALTIES))
