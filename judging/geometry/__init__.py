"""A track's geometry as a GeoPackage, for those who may see the reference. A worker writes it."""
