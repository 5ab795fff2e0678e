import pytest

from chalicelib.station import library
from tests.support import nextup
from tests.support.seeding import seed_album

pytestmark = pytest.mark.station(store="local")


@pytest.fixture
def shelf(station):
    made = [
        seed_album(
            "Murmur", "R.E.M.", ["Pilgrimage", "Catapult"], year=1983, label="I.R.S. Records"
        ),
        seed_album(
            "Moon Pix", "Cat Power", ["Moonshiner"], year=1998, label="Matador", seconds=290
        ),
        seed_album("Cat Songs", None, [("Cat", "Moon Duo"), ("Purr", "The Fat Cats")], year=1998),
    ]
    library.tag_album(made[0].album.id, ["heavy_rotation", "local_classic"], 1)
    library.tag_track(made[0].tracks[1].id, ["recommended"], 1)
    library.tag_track(made[2].tracks[1].id, ["explicit"], 1)
    station.settle()
    return made


def names(section):
    return [hit["_source"].get("title") or hit["_source"]["name"] for hit in section["hits"]]


def test_terms_and_filters(station, shelf):
    dj = nextup.staff(station, "dj")
    murmur = ["Pilgrimage", "Catapult"]
    for query, expected in [
        ("index=track&term=cat", ["Cat", "Moonshiner", "Purr"]),
        ("index=track&term=rem+murmur", murmur),
        ("index=track&term=catapolt+unheard", ["Catapult"]),
        ("index=track&term=matador", []),
        ("type=album&term=moon+matador", ["Moon Pix"]),
        ("index=album&term=matadr", []),
        ("index=album&term=cat", ["Cat Songs", "Moon Pix"]),
        ("index=album&term=cat&offset=1&limit=1", ["Moon Pix"]),
        ("index=artist&term=ca&as_you_type=true&limit=5", ["Cat Power", "The Fat Cats"]),
        ("index=artist&term=ca", []),
        ("index=album&album[year]=1998&term=&album[label]=", ["Moon Pix", "Cat Songs"]),
        ("index=track&album[label]=irs", murmur),
        ("index=track&album[label]=I.R.S.+Records", murmur),
        ("index=track&album[is_compilation]=true", ["Purr", "Cat"]),
        ("index=album&album[is_compilation]=false", ["Moon Pix", "Murmur"]),
        ("index=track&album[rotation]=heavy&album[local]=local_classic", murmur),
        ("index=album&album[rotation]=light_rotation&album[local]=any", []),
        ("index=track&track[duration][gte]=290000", ["Moonshiner"]),
        ("index=track&track[duration_ms][lte]=289999&album[year]=1998", ["Purr", "Cat"]),
        ("index=track&track[is_recommended]=true", ["Catapult"]),
        ("index=track&track[is_recommended]=false&term=murmur", murmur),
    ]:
        assert names(dj.ok("GET", f"/search?{query}")) == expected, query
    for query, field in [
        ("index=song", "index"), ("limit=0", "limit"), ("album[year]=x", "album.year"),
        ("album[rotation]=gold", "album.rotation"), ("term=" + "a" * 301, "term"),
    ]:  # fmt: skip
        assert nextup.faults(dj.get(f"/search?{query}")) == [field]


def test_all_four_indexes_answer_in_the_shapes_that_the_client_reads(station, shelf):
    dj, album = nextup.staff(station, "dj"), shelf[1].album
    text = "<b>Moon</b>-lit and *spare*; 1 < 2"
    body = {"doctype": "comment", "subject": ["Album", str(album.id)], "unsafe_text": text}
    comment = dj.ok("POST", "/document", body)
    reply = dj.ok("GET", "/search?term=moon&index=all&offset=50&limit=1")
    assert {name: section["count"] for name, section in reply.items()} == {
        "artist": 1, "album": 1, "track": 2, "document": 1,
    }  # fmt: skip
    assert [hit["_id"] for section in reply.values() for hit in section["hits"]] == [
        str(shelf[2].tracks[0].artist_id), str(album.id),
        f"{shelf[2].album.id}-1", f"{album.id}-1", f"{comment['id']}-{album.id}",
    ]  # fmt: skip
    guest, own = reply["track"]["hits"]
    assert set(own) == {"_index", "_type", "_id", "_score", "_source", "sort"}
    assert own["_source"]["album"]["album_artist"]["name"] == "Cat Power"
    assert guest["_source"]["track_artist"]["__key"]["kind"] == "Artist"
    [found] = reply["document"]["hits"]
    assert found["highlight"] == {"unsafe_text": ["<mark>Moon-lit</mark> and spare; 1 &lt; 2"]}
    assert found["_source"]["subject"]["title"] == "Moon Pix"
    assert found["_source"]["author"]["path"] == ["User", str(dj.id)]
    for missing in ("mooon", "moon+absent", "b"):
        assert dj.ok("GET", f"/search?index=document&term={missing}")["count"] == 0


def test_nothing_to_search_for_draws_records_that_are_not_explicit(station, shelf):
    dj = nextup.staff(station, "dj")
    reply = dj.ok("GET", "/search?term=&album[rotation]=any")
    assert sorted(names(reply["track"])) == ["Cat", "Catapult", "Moonshiner", "Pilgrimage"]
    assert [len(reply[name]["hits"]) for name in ("artist", "album", "document")] == [4, 3, 0]
    drawn = {names(dj.ok("GET", "/search?index=track&limit=1"))[0] for _ in range(20)}
    assert len(drawn) > 1


def test_the_writer_finds_a_tag_at_once_though_no_worker_runs(station, shelf):
    director = nextup.staff(station, "music_director")
    station.settle()
    station.stack.queues.stop()
    path = f"/album/{shelf[1].album.id}"
    director.ok("PATCH", f"{path}/tags", {"tags": ["light_rotation"]})
    assert names(director.ok("GET", "/search?index=track&album[rotation]=light")) == ["Moonshiner"]
    director.ok("PATCH", f"{path}/track/1", {"tags": ["recommended"]})
    assert director.ok("GET", "/search?index=track&track[is_recommended]=1")["count"] == 2
