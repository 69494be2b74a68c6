"""Points on the Earth: as one text, or as a latitude and a longitude that are joined into one."""

import re
from collections import defaultdict
from itertools import islice

from sparqlkg.linking import tuning
from sparqlkg.linking.describe.paths import Description
from sparqlkg.model.links import JOINED, PropertyPath
from sparqlkg.terms import Term, literal, local_name, text_of

Point = tuple[float, float]
"""Latitude and longitude, in degrees."""

_DEGREES = r"([+-]?\d{1,3}(?:\.\d+)?(?:e[+-]?\d\d?)?)"
_DECIMAL = r"([+-]?\d{1,3}\.\d{2,})"
_WKT = re.compile(
    rf"(?:(<[^>]*>)\s*|srid=4326;)?point\s*z?m?\s*\(\s*{_DEGREES}\s+{_DEGREES}[^()]*\)", re.I
)
_PAIR = re.compile(rf"(?:geo:|[(\[])?{_DECIMAL}\s*[,; ]\s*{_DECIMAL}[)\]]?")
_NAME_PARTS = re.compile(r"[A-Z]+(?![a-z])|[A-Za-z][a-z]*|\d+")
_LATITUDE = "lat latitude latitud latitudine breite breitengrad breedtegraad y"
_LONGITUDE = "lon long lng longitude longitud longitudine laenge laengengrad lengtegraad x"
_AXES = {name: axis for axis, names in enumerate((_LATITUDE, _LONGITUDE)) for name in names.split()}


def read_point(text: str) -> Point | None:
    """WKT has the longitude first, unless it names EPSG 4326. A bare pair has the latitude."""
    if found := _WKT.fullmatch(text.strip()):
        point = float(found[3]), float(found[2])
        if found[1] and "4326" in found[1]:
            point = point[1], point[0]
    elif found := _PAIR.fullmatch(text.strip()):
        point = float(found[1]), float(found[2])
    else:
        return None
    return point if abs(point[0]) <= 90 and abs(point[1]) <= 180 else None


def point_columns(
    description: Description,
) -> dict[tuple[PropertyPath, ...], list[tuple[int, Term]]]:
    """For each latitude and longitude with names that belong together, the points they give."""
    axes: dict[tuple[str, ...], dict[int, PropertyPath]] = defaultdict(dict)
    for path in sorted(description.values):
        parts = [each.lower() for each in _NAME_PARTS.findall(local_name(path[-1]))]
        for part in parts:
            if part in _AXES:
                rest = " ".join(each for each in parts if each != part)
                axes[*path[:-1], rest][_AXES[part]] = path
    found: dict[tuple[PropertyPath, ...], list[tuple[int, Term]]] = {}
    for paths in (each for each in axes.values() if len(each) == 2):
        north, east = (dict(description.values[paths[axis]]) for axis in (0, 1))
        texts = {at: _pair(term, east[at]) for at, term in north.items() if at in east}
        points = {at: point for at, text in texts.items() if (point := read_point(text))}
        if len(points) > tuning.TYPICAL * len(texts):
            # Zero by zero lies in the sea, and stands for a place that was not found.
            rows = [(at, literal(texts[at])) for at, point in points.items() if any(point)]
            found[paths[0], paths[1]] = rows
    return found


def join_coordinates(descriptions: list[Description]) -> None:
    """Where both graphs have points, two columns of coordinates become one of points."""
    found = [point_columns(each) for each in descriptions]
    if not all(own or _has_points(each) for own, each in zip(found, descriptions, strict=True)):
        return
    for description, own in zip(descriptions, found, strict=True):
        for (north, east), rows in own.items():
            path = (*north[:-1], f"{north[-1]}{JOINED}{east[-1]}")
            description.values[path] = rows
            description.closeness[path] = description.closeness[north]
            description.values.pop(north, None)
            description.values.pop(east, None)


def _pair(north: Term, east: Term) -> str:
    numbers = []
    for term in (north, east):
        try:
            numbers.append(f"{float(text_of(term).replace(',', '.')):.7f}")
        except ValueError:
            return ""
    return ", ".join(each[:-5] + each[-5:].rstrip("0") for each in numbers)


def _has_points(description: Description) -> bool:
    return any(
        read_point(text_of(term))
        for rows in description.values.values()
        for _, term in islice(rows, 20)
    )
