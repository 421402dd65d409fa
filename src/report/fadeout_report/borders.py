"""Reads the districts' borders from a GeoJSON file."""

from __future__ import annotations

import difflib
import json
import unicodedata
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import numpy as np

from .results import Floats, InputError
from .wording import counted, listed

MAX_NAMED = 5


@dataclass(frozen=True)
class MapFile:
    path: Path
    names: str | None = None  # the property that names the districts


@dataclass(frozen=True)
class Area:
    districts: list[int]  # empty if it is not in the study; several for a town and its country
    polygons: list[list[Floats]]  # each is its outer ring, and then its holes


def _plain(name: object) -> str:
    """Maps and tables differ in case, accents and punctuation."""
    if isinstance(name, float) and name.is_integer():
        name = int(name)
    letters = unicodedata.normalize("NFKD", str(name)).casefold()
    return "".join(filter(str.isalnum, letters))


def _features(path: Path) -> list[dict[str, Any]]:
    try:
        document = json.loads(path.read_bytes())
    except OSError as error:
        raise InputError(f"{path}: cannot read it: {error.strerror}") from error
    except (ValueError, RecursionError) as error:
        raise InputError(f"{path}: this is not GeoJSON in UTF-8 ({error}); convert a shapefile "
                         "with ogr2ogr, or with st_write in R") from error
    features = document.get("features") if isinstance(document, dict) else None
    if not features or not isinstance(features, list) or not all(
            isinstance(one, dict) and isinstance(one.get("properties") or {}, dict)
            for one in features):
        raise InputError(f"{path}: expected a GeoJSON FeatureCollection, with a feature for each "
                         "district")
    return features


def _polygons(geometry: Any) -> list[list[Floats]]:
    if geometry is None or geometry["type"] not in ("Polygon", "MultiPolygon",
                                                    "GeometryCollection"):
        return []
    if geometry["type"] == "GeometryCollection":
        return [one for part in geometry["geometries"] for one in _polygons(part)]
    parts = geometry["coordinates"]
    polygons = [[np.array(ring, dtype=np.float64)[:, [0, 1]] for ring in rings]
                for rings in ([parts] if geometry["type"] == "Polygon" else parts) if rings]
    if not all(np.isfinite(ring).all() for rings in polygons for ring in rings):
        raise ValueError("a coordinate is missing")
    return polygons


def _matches(labels: list[str], districts: list[str]) -> list[str | None]:
    """Returns each district's label. A site file's "Sahel rural" lies in a map's "Sahel"."""
    known = set(labels) - {""}
    return [next((one for one in (name, name.removesuffix("rural"), name.removesuffix("urban"))
                  if one in known), None) for name in map(_plain, districts)]


def _some(names: list[str]) -> str:
    more = [counted(len(names) - MAX_NAMED, "other")] * (len(names) > MAX_NAMED)
    return listed([f"'{name}'" for name in names[:MAX_NAMED]] + more)


def read_areas(source: MapFile, districts: list[str]) -> list[Area]:
    """Every district needs an area. By default they are named by the property that fits best."""
    path, features = source.path, _features(source.path)
    properties = [one.get("properties") or {} for one in features]
    keys = list(dict.fromkeys(key for own in properties for key in own))
    if not keys or (source.names and source.names not in keys):
        raise InputError(f"{path}: the features have no property "
                         + (f"'{source.names}', only {_some(keys)}" if keys else "with a name"))
    labels = {key: [_plain(own.get(key) if own.get(key) is not None else "") for own in properties]
              for key in ([source.names] if source.names else keys)}
    key = min(labels, key=lambda key: _matches(labels[key], districts).count(None))
    matches = _matches(labels[key], districts)
    if missing := [name for name, match in zip(districts, matches) if match is None]:
        others = list(dict.fromkeys(str(own.get(key)) for own, label in zip(properties, labels[key])
                                    if label not in matches))
        others = list(dict.fromkeys(difflib.get_close_matches(missing[0], others) + others))
        raise InputError(f"{path}: the map's names do not match: it has no area for "
                         f"{_some(missing)}" + (f", while its property '{key}' has {_some(others)}"
                                                if others else "")
                         + "; spell them alike, or choose another property with --map-names")
    by_label: dict[str | None, list[int]] = {}
    for district, match in enumerate(matches):
        by_label.setdefault(match, []).append(district)
    areas = []
    for number, (feature, label) in enumerate(zip(features, labels[key]), 1):
        try:
            areas.append(Area(by_label.get(label, []), _polygons(feature.get("geometry"))))
        except (KeyError, IndexError, TypeError, ValueError) as error:
            raise InputError(f"{path}: the geometry of feature {number} is damaged") from error
    drawn = {district for area in areas if area.polygons for district in area.districts}
    if blank := [name for district, name in enumerate(districts) if district not in drawn]:
        raise InputError(f"{path}: the map has no polygon for {_some(blank)}")
    return [area for area in areas if area.polygons]
