"""Where an image lies: by its `.aux.xml`, else its own tags, else a world file and a `.prj`, as a GIS has it."""

from __future__ import annotations

from collections.abc import Callable

import numpy as np
import shapely
from affine import Affine
from pyproj import CRS, Transformer

from scoring.findings import Problem, Warn
from scoring.readers.crs import parse_crs, place
from scoring.readers.image import Image
from scoring.readers.image_sidecars import read_projection, read_world_file
from scoring.readers.sidecars import sidecars
from scoring.site import Floats, Site
from scoring.text import Text

ToPixels = Callable[[Floats], Floats]


def is_georeferenced(image: Image) -> bool:
    return _transform(image) is not None


def locate(image: Image, site: Site, warn: Warn) -> ToPixels:
    """A function from rows of the site's metres to rows of [column, row]. Raises `Problem` for an image elsewhere."""
    transform, frame = _transform(image), _frame(image)
    if transform is None or frame is None:
        message = Text(
            "{name} has no usable georeference. Export it as a GeoTIFF, or hand in its .tfw file with it.",
            "{name} 没有可用的地理参考信息。请导出为 GeoTIFF，或连同 .tfw 文件一起提交。",
        )
        raise Problem(message.format(name=image.path.name))
    footprint = np.array([shapely.Polygon(frame)])
    _, placement = place(footprint, _crs(image), site, image.path.name, warn, may_swap=False)
    to_file = Transformer.from_crs(site.epsg, placement.crs, always_xy=True)
    return lambda metres: apply(~transform, np.column_stack(to_file.transform(*metres.T)))


def apply(transform: Affine, points: Floats) -> Floats:
    """`transform` applied to each row of [x, y]."""
    a, b, c, d, e, f = transform[:6]
    x, y = points.T
    return np.column_stack([a * x + b * y + c, d * x + e * y + f])


def _frame(image: Image) -> Floats | None:
    """The image's corners in its own coordinates, from the top left along the first row."""
    transform = _transform(image)
    if transform is None or not np.isfinite(transform[:6]).all() or transform.is_degenerate:
        return None
    return apply(transform, np.array([(0, 0), (image.width, 0), (image.width, image.height), (0, image.height)], float))


def _transform(image: Image) -> Affine | None:
    for transform in (image.auxiliary.transform, image.dataset.transform):
        if transform is not None and not transform.is_identity:
            return transform
    return read_world_file(sidecars(image.path))


def _crs(image: Image) -> CRS | None:
    for definition in (image.auxiliary.crs, image.dataset.crs and image.dataset.crs.to_wkt()):
        if definition and (crs := parse_crs(definition)):
            return crs
    return parse_crs(read_projection(sidecars(image.path)))
