"""Which files belong together: a shapefile's parts, a GeoPackage's journal, and what may lie beside an image."""

from collections.abc import Iterable
from pathlib import Path, PurePath

_IMAGE = (".tfw", ".tifw", ".tiffw", ".jgw", ".jpgw", ".pgw", ".wld", ".prj", ".msk", ".aux.xml")
SIDECAR_SUFFIXES = {
    ".shp": (".shx", ".dbf", ".prj", ".cpg"),
    # The -shm file is never read, but it is no file of its own either.
    ".gpkg": (".gpkg-wal", ".gpkg-shm"),
    **dict.fromkeys((".tif", ".tiff", ".jpg", ".jpeg", ".png"), _IMAGE),
}


def sidecar_names(main: str, names: Iterable[str]) -> dict[str, str]:
    """Those of `names` that belong to the file `main`, by their lower-case suffix. Letter case does not matter."""
    lowered = PurePath(main.lower())
    by_lower = {name.lower(): name for name in sorted(names)}
    return {
        suffix: by_lower[stem + suffix]
        for suffix in SIDECAR_SUFFIXES.get(lowered.suffix, ())
        for stem in (lowered.stem, lowered.name)
        if stem + suffix in by_lower
    }


def sidecars(main: Path) -> dict[str, Path]:
    """The files beside `main` that belong to it. These are all that a reader may open besides `main`."""
    names = (path.name for path in main.parent.iterdir() if path.is_file())
    return {suffix: main.parent / name for suffix, name in sidecar_names(main.name, names).items()}
