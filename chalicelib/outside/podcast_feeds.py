"""Reading another host's podcast feed."""

import html.entities
import re
from datetime import UTC, datetime
from email.utils import parsedate_to_datetime
from urllib.parse import urljoin
from xml.etree.ElementTree import Element, ParseError

import msgspec
from defusedxml import DefusedXmlException, ElementTree

from chalicelib.errors import Invalid, TooLarge
from chalicelib.outside import fetcher, guard, saved_text

MOST_BYTES = 20 * 2**20
MOST_EPISODES = 5000

# By a part of the namespace's address, which hosts spell in several ways.
_PREFIXES = {"itunes.com": "itunes:", "podcastindex": "podcast:", "modules/content": "content:"}
_AMPERSAND = re.compile(r"<!\[CDATA\[.*?(?:\]\]>|\Z)|&(#?\w+;)?", re.DOTALL)
_FORBIDDEN = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")


class Item(msgspec.Struct):
    guid: str
    title: str
    description: str
    published: datetime | None
    image: str | None
    explicit: bool
    url: str
    type: str
    size: int
    seconds: float


class Channel(msgspec.Struct):
    # Name, subtitle, author, copyright and language.
    lines: dict[str, str]
    description: str
    image: str | None
    explicit: bool
    categories: list[str]
    guid: str
    locked: bool
    items: list[Item]
    without_audio: int


def fetch(url: str) -> Channel:
    url = re.sub("^(feed|itpc|pcast|podcast)://", "http://", url.strip())
    try:
        fetched = fetcher.fetch(url, max_bytes=MOST_BYTES, seconds=15)
    except fetcher.FetchFailed as error:
        raise Invalid(f"The feed could not be fetched: {error.message}") from None
    return parse(fetched.body, fetched.url)


def parse(data: bytes, url: str) -> Channel:
    try:
        root = ElementTree.fromstring(_mended(_decoded(data)))
    except DefusedXmlException:
        raise Invalid("That feed defines its own entities, which is not allowed.") from None
    except ParseError as error:
        raise Invalid(f"That is not an RSS feed, or it is damaged: {error}.") from None
    for element in root.iter():
        space, _, name = element.tag.lower().rpartition("}")
        known = next((prefix for part, prefix in _PREFIXES.items() if part in space), "other:")
        element.tag = (known if space else "").replace(":", "-") + name
    channel = root.find("channel")
    if channel is None or not _text(channel, "title"):
        raise Invalid("That is not a podcast's RSS feed: it has no channel with a title.")
    listed = channel.findall("item")
    if len(listed) > MOST_EPISODES:
        raise TooLarge(f"A feed may have at most {MOST_EPISODES:,} episodes.")
    items = list(filter(None, (_item(element, url) for element in listed)))
    tags = ("title", "itunes-subtitle", "itunes-author", "copyright", "language")
    names = ("name", "subtitle", "author", "copyright", "language")
    return Channel(
        {name: _text(channel, tag) for name, tag in zip(names, tags, strict=True)},
        _text(channel, "description", "itunes-summary"),
        _image(channel, url) or _address(_text(channel, "image/url"), url),
        _is_explicit(channel),
        [
            category.get("text", "").strip()
            for top in channel.findall("itunes-category")
            for category in top.findall("itunes-category") or [top]
        ],
        _text(channel, "podcast-guid"),
        _text(channel, "podcast-locked").lower() == "yes",
        items,
        len(listed) - len(items),
    )


def _decoded(data: bytes) -> str:
    declared = re.match(rb"\s*<\?xml[^>]*encoding\s*=\s*[\"']([\w.-]+)", data)
    name = saved_text.marked_encoding(data) or (declared[1].decode() if declared else "utf-8")
    if declared and name.lower().startswith(("utf-16", "utf-32")):
        # We could not have read the declaration if it were true.
        name = "utf-8"
    try:
        # As browsers do, since Windows' quotation marks are rife under this label.
        return data.decode("cp1252" if name.lower() in {"iso-8859-1", "latin1"} else name)
    except LookupError:
        raise Invalid(f"That feed's encoding, {name}, is not one that the station knows.") from None
    except UnicodeError as error:
        line = data[: getattr(error, "start", 0)].count(b"\n") + 1
        raise Invalid(f"Line {line} of that feed is not {name}. Save it as UTF-8.") from None


def _mended(text: str) -> str:
    """Without the slips that podcast apps forgive: leading space, HTML's entities, a bare &."""

    def mend(found: re.Match[str]) -> str:
        name = found[1] or ""
        if found[0].startswith("<") or name.startswith("#"):
            return found[0]
        letters = html.entities.html5.get(name)
        return "".join(f"&#{ord(letter)};" for letter in letters) if letters else f"&amp;{name}"

    body = re.sub(r"\A[\s\ufeff]*(<\?xml[^>]*>)?", "", _FORBIDDEN.sub("", text))
    return _AMPERSAND.sub(mend, body)


def _item(item: Element, base_url: str) -> Item | None:
    enclosure = item.find("enclosure")
    url = None if enclosure is None else _address(enclosure.get("url", ""), base_url)
    if enclosure is None or url is None:
        return None
    size, kind = enclosure.get("length", "").strip(), enclosure.get("type", "").strip().lower()
    return Item(
        # Apps know an episode without a guid by its audio's address.
        _text(item, "guid") or url,
        _text(item, "title", "itunes-title"),
        _text(item, "content-encoded", "description", "itunes-summary"),
        _date(_text(item, "pubdate")),
        _image(item, base_url),
        _is_explicit(item),
        url,
        kind if re.fullmatch(r"\w{1,20}/[\w.+-]{1,40}", kind, re.ASCII) else "audio/mpeg",
        int(size) if re.fullmatch("[0-9]{1,12}", size) else 0,
        _seconds(_text(item, "itunes-duration")),
    )


def _text(parent: Element, *tags: str) -> str:
    found = (element for tag in tags for element in parent.findall(tag))
    return next(filter(None, ("".join(element.itertext()).strip() for element in found)), "")


def _image(parent: Element, base_url: str) -> str | None:
    image = parent.find("itunes-image")
    return None if image is None else _address(image.get("href", ""), base_url)


def _address(written: str, base_url: str) -> str | None:
    try:
        url = urljoin(base_url, written.strip().replace(" ", "%20"))
        return url if written.strip() and "[" not in guard.parse_url(url).netloc else None
    except (Invalid, ValueError):
        return None


def _is_explicit(parent: Element) -> bool:
    return _text(parent, "itunes-explicit").lower() in {"yes", "true", "explicit"}


def _date(written: str) -> datetime | None:
    for read in (parsedate_to_datetime, datetime.fromisoformat):
        try:
            moment = read(written)
        except (ValueError, OverflowError):
            continue
        return moment.replace(tzinfo=moment.tzinfo or UTC) if 1900 < moment.year < 3000 else None
    return None


def _seconds(written: str) -> float:
    if not re.fullmatch(r"([0-9]{1,6}:){0,2}[0-9]{1,6}(\.[0-9]+)?", written):
        return 0
    return sum(float(part) * 60**place for place, part in enumerate(written.split(":")[::-1]))
