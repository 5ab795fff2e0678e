"""XSPF, the XML playlist format."""

import re
from urllib.parse import unquote
from xml.etree import ElementTree
from xml.sax import ContentHandler, SAXParseException
from xml.sax.xmlreader import AttributesImpl, Locator

from defusedxml import DefusedXmlException, sax

from chalicelib.station.playlists.listing import Listed, Listing, not_a_playlist

_NAMESPACE = "http://xspf.org/ns/0/"
_DECLARATION = re.compile(r"\A(\s*)<\?xml[^>]*\?>")
_DECLARED = re.compile(rb"""\s*<\?xml[^>]{0,80}encoding\s*=\s*["']([\w.-]{1,40})""")
_NOT_IN_XML = re.compile(r"[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
_LONGEST_VALUE = 4096
_MOST_DEPTH = 32
_TRACK = ["playlist", "tracklist", "track"]
_FIELDS = {
    "location": "location",
    "identifier": "identifier",
    "title": "title",
    "creator": "artist",
    "album": "album",
}


def declared_encoding(data: bytes) -> str | None:
    found = _DECLARED.match(data)
    return found[1].decode() if found else None


def read(text: str) -> Listing:
    reader = _Reader()
    try:
        # The text is decoded already, so its declaration no longer holds.
        sax.parseString(_DECLARATION.sub(r"\1", text).encode(), reader)
    except SAXParseException as error:
        cause = f"its XML breaks at line {error.getLineNumber()} ({error.getMessage()})"
        raise not_a_playlist(cause) from None
    except DefusedXmlException:
        raise not_a_playlist("its XML declares entities or refers to other files") from None
    return reader.listing


def write(listing: Listing) -> str:
    root = ElementTree.Element("playlist", version="1", xmlns=_NAMESPACE)
    _add(root, title=listing.name, annotation=listing.description)
    tracks = ElementTree.SubElement(root, "trackList")
    for entry in listing.entries:
        _add(
            ElementTree.SubElement(tracks, "track"),
            **{element: getattr(entry, name) for element, name in _FIELDS.items()},
            duration=str(round(entry.seconds * 1000)) if entry.seconds else "",
        )
    ElementTree.indent(root)
    return f'<?xml version="1.0" encoding="UTF-8"?>\n{ElementTree.tostring(root, "unicode")}\n'


def _add(parent: ElementTree.Element, **values: str) -> None:
    for name, value in values.items():
        if value:
            ElementTree.SubElement(parent, name).text = _NOT_IN_XML.sub("", value)


class _Reader(ContentHandler):
    """Goes by local names, since not every program gets the namespace right."""

    def __init__(self) -> None:
        super().__init__()
        self.listing = Listing()
        self._place = Locator()
        self._path: list[str] = []
        self._text: list[str] = []

    def setDocumentLocator(self, locator: Locator) -> None:  # noqa: N802
        self._place = locator

    def startElement(self, name: str, attrs: AttributesImpl) -> None:  # noqa: N802
        self._path.append(name.rpartition(":")[2].lower())
        self._text = []
        if self._path[0] != "playlist":
            raise not_a_playlist(f"it is XML that starts with <{name[:40]}>")
        if len(self._path) > _MOST_DEPTH:
            raise not_a_playlist(f"its XML nests more than {_MOST_DEPTH} levels deep")
        if self._path == _TRACK:
            self.listing.add(Listed(self._place.getLineNumber() or 0))

    def characters(self, content: str) -> None:
        self._text.append(content)

    def endElement(self, name: str) -> None:  # noqa: N802
        element, value = self._path.pop(), "".join(self._text).strip()[:_LONGEST_VALUE]
        self._text = []
        if self._path == _TRACK:
            _note(self.listing.entries[-1], element, value)
        elif self._path == ["playlist"] and element == "title":
            self.listing.name = value
        elif self._path == ["playlist"] and element == "annotation":
            self.listing.description = value


def _note(entry: Listed, element: str, value: str) -> None:
    if element == "duration" and re.fullmatch("[0-9]{1,12}", value):
        entry.seconds = int(value) / 1000 or None
    elif element in _FIELDS and not getattr(entry, _FIELDS[element]):
        # Even a relative location is a URI here, and so is escaped.
        is_relative = element == "location" and "://" not in value
        setattr(entry, _FIELDS[element], unquote(value) if is_relative else value)
