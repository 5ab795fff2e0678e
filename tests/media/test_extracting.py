import io

import av
import pytest

from chalicelib.media import decoding, extracting
from tests.support.audio import make_audio, make_picture


def make_video(path, kind, sound):
    with av.open(io.BytesIO(make_audio(sound))) as source, av.open(path, "w", kind) as video:
        picture = video.add_stream("mpeg4", 1, width=16, height=16)
        audio = video.add_stream_from_template(source.streams.audio[0])
        video.mux([*picture.encode(av.VideoFrame(16, 16, "yuv420p")), *picture.encode(None)])
        for packet in filter(lambda packet: packet.size, source.demux()):
            packet.stream = audio
            video.mux(packet)


@pytest.mark.parametrize(
    ("kind", "sound"), [("mp4", "m4a"), ("matroska", "opus"), ("matroska", "ogg"), ("mp4", "mp3")]
)
def test_a_video_gives_its_whole_sound_and_the_same_each_time(tmp_path, kind, sound):
    make_video(str(tmp_path / "video"), kind, sound)
    path, extension = extracting.audio_only(tmp_path / "video")
    data = path.read_bytes()
    with av.open(io.BytesIO(data)) as result:
        assert (extension, len(result.streams)) == (sound, 1)
    with decoding.open_audio(io.BytesIO(data)) as source:
        assert list(source.frames())
        assert source.seconds == pytest.approx(2, abs=0.1)
    assert extracting.audio_only(tmp_path / "video")[0].read_bytes() == data


@pytest.mark.parametrize("extension", ["mp3", "m4a", "flac"])
def test_audio_with_a_cover_is_left_alone(tmp_path, extension):
    path = tmp_path / "download"
    path.write_bytes(make_audio(extension, cover=make_picture(size=(32, 32))))
    assert extracting.audio_only(path) == (path, extension)
