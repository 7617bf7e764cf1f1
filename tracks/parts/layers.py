"""Vector layers: the form of their files."""

from scoring.fields import FileForm
from scoring.text import Text

LAYER = FileForm(
    "layer",
    Text("Shapefile (loose or zipped), GeoJSON or GeoPackage", "Shapefile（可压缩为 zip）、GeoJSON 或 GeoPackage"),
    (".shp", ".zip", ".geojson", ".json", ".gpkg"),
)
