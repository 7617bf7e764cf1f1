"""Finds the layers in a file, loose or zipped, and picks the one that is meant."""

from __future__ import annotations

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import partial
from pathlib import Path, PurePosixPath

from scoring.findings import Finding, Problem, Warn
from scoring.readers import features, geopackage, shapefile
from scoring.readers._layer_keys import as_stored, layer_choice
from scoring.readers.archive import Archive, ZipLimits, is_zip, open_archive
from scoring.readers.features import Geometry, StoredLayer
from scoring.readers.geojson import geojson_layer
from scoring.readers.sidecars import SIDECAR_SUFFIXES, sidecar_names, sidecars
from scoring.readers.text import MEGABYTE, check_size, has_cue
from scoring.reading import Choice
from scoring.text import COMMA, Text, excerpt

ZIP_LIMITS = ZipLimits(members=1000, unpacked_bytes=1024 * MEGABYTE)

_HEAD_BYTES = 100
_OTHER_PARTS = (".shx", ".dbf", ".prj", ".cpg")
_WAL = ".gpkg-wal"
_GEOJSON = (".geojson", ".geojsons", ".geojsonl", ".geojsonseq")
_OTHER_ARCHIVES = (b"Rar!", b"7z\xbc\xaf")

_NO_LAYER = Text(
    "{name} holds no vector layer. Hand in a shapefile (.shp), a GeoJSON file or a GeoPackage.",
    "{name} 中没有矢量图层。请提交 Shapefile（.shp）、GeoJSON 或 GeoPackage。",
)
_NOT_THE_SHP = Text(
    "{name} is only a companion of a shapefile. Hand in the .shp file with it.",
    "{name} 只是 Shapefile 的附属文件。请连同 .shp 文件一起提交。",
)
_NOT_THE_GPKG = Text(
    "{name} is only a companion of a GeoPackage. Hand in the .gpkg file with it.",
    "{name} 只是 GeoPackage 的附属文件。请连同 .gpkg 文件一起提交。",
)
_NOT_A_ZIP = Text(
    "{name} is a RAR or 7z archive. Unpack it, or pack the layer as a zip.",
    "{name} 是 RAR 或 7z 压缩包。请先解压，或改用 zip 格式压缩。",
)
_SEVERAL = Text(
    "{name} holds several layers ({layers}), and their names do not tell which is meant. Choose it at the desk, "
    "or hand it in alone.",
    "{name} 含有多个图层（{layers}），无法根据名称判断应使用哪一个。请在收件台指定，或单独提交该图层。",
)
_NO_SUCH_LAYER = Text(
    "{name} has no layer “{layer}”. Choose one of: {layers}.",
    "{name} 中没有图层“{layer}”。请从以下图层中选择：{layers}。",
)
_CHOSEN = Text("{name} holds {count} layers. {layer} was used.", "{name} 含有 {count} 个图层，已使用 {layer}。")


@contextmanager
def stored_layers(path: Path) -> Iterator[list[StoredLayer]]:
    """The layers of `path`, told by its content. They can be loaded until the block ends."""
    check_size(path, ZIP_LIMITS.unpacked_bytes)
    if is_zip(path):
        with open_archive(path, ZIP_LIMITS) as archive:
            yield _zipped(archive, path.name)
    else:
        yield _loose(path)


def choose(
    layers: Sequence[StoredLayer], name: str, geometry: Geometry, cues: Sequence[str], unless: Sequence[str], warn: Warn
) -> StoredLayer:
    """The only layer; else the only one of the right geometry whose name has one of `cues` and none of `unless`."""
    if not layers:
        raise Problem(_NO_LAYER.format(name=name))
    if len(layers) == 1:
        return layers[0]
    possible = [each for each in layers if each.geometry in (geometry, None)]
    for words in (_own_name, _name_with_folders):
        allowed = [each for each in possible if not has_cue(words(each, name), unless)]
        named = [each for each in allowed if has_cue(words(each, name), cues)]
        if named:
            break
    fitting = named or allowed
    if len(fitting) != 1:
        raise Problem(_SEVERAL.format(name=name, layers=_listed(layers, name)), code="ambiguous")
    chosen = _short_name(fitting[0], name)
    warn(Finding("layer_chosen", _CHOSEN.format(name=name, count=len(layers), layer=chosen)))
    return fitting[0]


def _settled(layers: Sequence[StoredLayer], name: str, wanted: str | int) -> StoredLayer:
    """The layer of that name, with or without its folder and its ending, or of that number from 1."""
    if not layers:
        raise Problem(_NO_LAYER.format(name=name))
    plain = as_stored(str(wanted).lower())
    for spelling in (str, lambda path: PurePosixPath(path).name, lambda path: PurePosixPath(path).stem):
        found = [each for each in layers if as_stored(spelling(_short_name(each, name)).lower()) == plain]
        if len(found) == 1:
            return found[0]
    if isinstance(wanted, int) and 1 <= wanted <= len(layers):
        return layers[wanted - 1]
    message = _NO_SUCH_LAYER.format(name=name, layer=excerpt(wanted), layers=_listed(layers, name))
    raise Problem(message, code="ambiguous")


def _choice(layers: Sequence[StoredLayer], name: str, taken: StoredLayer | None) -> Choice:
    options = {_short_name(each, name): Text.of(_short_name(each, name)) for each in layers}
    return layer_choice("layer", options, _short_name(taken, name) if taken else None, must=taken is None)


def _short_name(layer: StoredLayer, file_name: str) -> str:
    return layer.name.removeprefix(f"{file_name}/")


def _listed(layers: Sequence[StoredLayer], file_name: str) -> Text:
    return COMMA.join([_short_name(each, file_name) for each in layers[:8]] + ["…"] * (len(layers) > 8))


def _own_name(layer: StoredLayer, file_name: str) -> str:
    return layer.name.rpartition("/")[2]


def _name_with_folders(layer: StoredLayer, file_name: str) -> str:
    return layer.name.removeprefix(file_name)


def _loose(path: Path) -> list[StoredLayer]:
    check_size(path, features.MAX_FILE_BYTES)
    with path.open("rb") as file:
        head = file.read(_HEAD_BYTES)
    if path.suffix.lower() in _OTHER_PARTS:
        raise Problem(_NOT_THE_SHP.format(name=path.name))
    if path.suffix.lower() in SIDECAR_SUFFIXES[".gpkg"]:
        raise Problem(_NOT_THE_GPKG.format(name=path.name))
    if head.startswith(_OTHER_ARCHIVES):
        raise Problem(_NOT_A_ZIP.format(name=path.name))
    if head.startswith(shapefile.MAGIC):
        parts = {".shp": path, **sidecars(path)}
        usable = {suffix: part.read_bytes for suffix, part in parts.items() if _is_in_limit(part.stat().st_size)}
        return [shapefile.shapefile_layer(path.name, head, usable)]
    if head.startswith(geopackage.MAGIC):
        if wal := sidecars(path).get(_WAL):
            _check_bytes(wal.name, wal.stat().st_size)
        return geopackage.geopackage_layers(path.name, path.read_bytes(), wal.read_bytes() if wal else None)
    return [geojson_layer(path.name, path.read_bytes)]


def _check_bytes(name: str, size: int) -> None:
    features.check_count(name, size, features.MAX_FILE_BYTES, Text("bytes", "字节"))


def _is_in_limit(size: int) -> bool:
    """An oversized companion is passed over: attributes never block geometry."""
    return size <= features.MAX_FILE_BYTES


def _zipped(archive: Archive, name: str) -> list[StoredLayer]:
    def ending(*suffixes: str) -> list[str]:
        return sorted(member for member in archive.sizes if member.lower().endswith(suffixes))

    layers = []
    # Beside a real layer, a .json file is far more often a program's notes than GeoJSON.
    for member in ending(".shp", ".gpkg", *_GEOJSON) or ending(".json"):
        shown = f"{name}/{excerpt(member, 200)}"
        _check_bytes(shown, archive.sizes[member])
        if member.lower().endswith(".shp"):
            layers.append(_zipped_shapefile(archive, member, shown))
        elif member.lower().endswith(".gpkg"):
            if wal := _zipped_sidecars(archive, member).get(_WAL):
                _check_bytes(f"{shown}-wal", archive.sizes[wal])
            layers += geopackage.geopackage_layers(shown, archive.read(member), archive.read(wal) if wal else None)
        else:
            layers.append(geojson_layer(shown, partial(archive.read, member)))
    return layers


def _zipped_sidecars(archive: Archive, member: str) -> dict[str, str]:
    main = PurePosixPath(member)
    beside = [path.name for path in map(PurePosixPath, archive.sizes) if path.parent == main.parent]
    return {suffix: str(main.parent / part) for suffix, part in sidecar_names(main.name, beside).items()}


def _zipped_shapefile(archive: Archive, member: str, shown: str) -> StoredLayer:
    usable = {
        suffix: partial(archive.read, part)
        for suffix, part in {".shp": member, **_zipped_sidecars(archive, member)}.items()
        if _is_in_limit(archive.sizes[part])
    }
    return shapefile.shapefile_layer(shown, next(archive.chunks(member), b"")[:_HEAD_BYTES], usable)
