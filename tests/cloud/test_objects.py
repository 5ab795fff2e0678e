import io

import pytest

from chalicelib.cloud import objects
from chalicelib.cloud.tables import Conflict
from chalicelib.errors import NotFound
from tests.support.marks import on_both_fronts, on_both_stores

CONTENT = bytes(range(256)) * 40


@on_both_stores
def test_store_copy_list_and_delete(station):
    objects.put("a/one é", CONTENT, "audio/mpeg")
    objects.put("a/two", io.BytesIO(b"two"), "text/plain")
    objects.copy("a/one é", "b/copy", "audio/ogg")
    assert objects.read("b/copy") == CONTENT
    assert [(o.key, o.size) for o in objects.listing("a/")] == [("a/one é", 10240), ("a/two", 3)]
    objects.delete("a/two")
    objects.delete("never there")
    assert objects.info("a/two") is None
    with pytest.raises(NotFound):
        objects.read("a/two")


@on_both_stores
def test_conditional_puts(station):
    first = objects.put("manifest", b"1", "text/plain", IfNoneMatch="*")
    with pytest.raises(Conflict):
        objects.put("manifest", b"2", "text/plain", IfNoneMatch="*")
    second = objects.put("manifest", b"2", "text/plain", IfMatch=first)
    with pytest.raises(Conflict):
        objects.put("manifest", b"3", "text/plain", IfMatch=first)
    assert objects.read_with_etag("manifest") == (b"2", second)


@on_both_stores
def test_an_object_reads_as_a_seekable_file(station):
    objects.put("big", CONTENT, "audio/mpeg")
    with objects.open_for_reading("big", buffer_bytes=1000) as file:
        file.seek(-10, io.SEEK_END)
        assert file.read() == CONTENT[-10:]
        file.seek(995)
        assert (file.read(3000), file.tell()) == (CONTENT[995:3995], 3995)


@on_both_stores
def test_a_download_url_serves_ranges(station):
    objects.put("audio/a b+ç", CONTENT, "audio/mpeg")
    url, client = objects.download_url("audio/a b+ç", filename="Café 1.mp3"), station.client()
    whole = client.get(url)
    assert (whole.content, whole.headers["Content-Type"]) == (CONTENT, "audio/mpeg")
    assert whole.headers["Content-Disposition"].endswith("Caf%C3%A9%201.mp3")
    for asked, start, stop in [("0-9", 0, 10), ("10230-", 10230, 10240), ("-5", 10235, 10240)]:
        part = client.get(url, headers={"Range": f"bytes={asked}"})
        assert (part.status_code, part.content) == (206, CONTENT[start:stop])
        assert part.headers["Content-Range"] == f"bytes {start}-{stop - 1}/10240"
    assert client.get(url, headers={"Range": "bytes=99999-"}).status_code == 416


@on_both_fronts
def test_a_url_is_good_for_its_object_method_and_time_alone(station):
    objects.put("mine", b"mine", "text/plain")
    objects.put("yours", b"yours", "text/plain")
    url, client = objects.download_url("mine"), station.client()
    assert client.get(url).content == b"mine"
    refused = [
        client.get(url.replace("/mine", "/yours")),
        client.get(url.partition("?")[0]),
        client.get(url.replace("Expires=21600", "Expires=99999")),
        client.head(url),
        client.put(url, data=b"x"),
        client.get(objects.download_url("mine", seconds=0)),
    ]
    assert [reply.status_code for reply in refused] == [403] * 6


@on_both_stores
def test_parts_arrive_in_any_order_at_their_signed_size(station):
    upload, client = objects.start_parts("incoming/x", "audio/flac"), station.client()
    pieces = {2: b"end", 1: b"x" * objects.MIN_PART_BYTES}
    too_long = client.put(objects.part_url("incoming/x", upload, 2, 3), data=b"four")
    assert too_long.status_code == 403
    for number, piece in pieces.items():
        assert client.put(objects.part_url("incoming/x", upload, number, len(piece)), data=piece).ok
    objects.finish_parts("incoming/x", upload, objects.parts("incoming/x", upload))
    assert objects.read("incoming/x") == pieces[1] + pieces[2]
