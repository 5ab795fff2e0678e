"""API Gateway's way of matching a request to a route."""

from collections.abc import Iterable, Mapping

_LITERAL, _VARIABLE, _GREEDY = range(3)


def _kind(segment: str) -> int:
    if not segment.startswith("{"):
        return _LITERAL
    return _GREEDY if segment.endswith("+}") else _VARIABLE


def _segments(path: str) -> list[str]:
    return path.strip("/").split("/") if path.strip("/") else []


class Router:
    def __init__(self, methods_by_path: Mapping[str, Iterable[str]]) -> None:
        # A literal beats a variable, which beats a greedy one, segment by segment.
        paths = sorted(methods_by_path, key=lambda path: [_kind(s) for s in _segments(path)])
        self._routes = [(path, _segments(path), set(methods_by_path[path])) for path in paths]

    def match(self, method: str, raw_path: str) -> tuple[str, dict[str, str]] | None:
        """The route and its values, still encoded. A route without the method is passed over."""
        asked = _segments(raw_path)
        for path, segments, methods in self._routes:
            if method in methods and (values := _bind(segments, asked)) is not None:
                return path, values
        return None


def _bind(segments: list[str], asked: list[str]) -> dict[str, str] | None:
    if len(asked) < len(segments):
        return None
    values: dict[str, str] = {}
    for position, segment in enumerate(segments):
        kind = _kind(segment)
        if kind == _GREEDY:
            return {**values, segment[1:-2]: "/".join(asked[position:])}
        if kind == _VARIABLE and asked[position]:
            values[segment[1:-1]] = asked[position]
        elif segment != asked[position]:
            return None
    return values if len(asked) == len(segments) else None
