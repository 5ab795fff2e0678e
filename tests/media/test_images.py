import io

import pytest
from PIL import Image

from chalicelib.errors import Invalid, TooLarge
from chalicelib.media import images
from tests.support.audio import make_picture


def again(data, side=64, **options):
    return Image.open(io.BytesIO(images.jpeg(images.decode(data), side, **options)))


@pytest.mark.parametrize(
    ("kind", "mode", "colour", "grey"),
    [
        ("PNG", "RGBA", (0, 0, 0, 0), 255),
        ("PNG", "I;16", 32768, 128),
        ("JPEG", "CMYK", (0, 0, 0, 255), 0),
        ("GIF", "L", 90, 90),
        ("WEBP", "RGB", (90, 90, 90), 90),
    ],
)
def test_any_kind_of_picture_keeps_its_look(kind, mode, colour, grey):
    image = again(make_picture(colour, (200, 100), kind, mode))
    assert (image.format, image.size) == ("JPEG", (64, 32))
    assert image.getpixel((9, 9)) == pytest.approx((grey,) * 3, abs=3)


def test_a_photo_is_turned_upright_and_loses_its_metadata():
    exif, photo = Image.Exif(), io.BytesIO()
    exif[0x0112] = 6
    Image.new("RGB", (40, 20)).save(photo, "JPEG", exif=exif, comment="where I live")
    image = again(photo.getvalue())
    assert (image.size, dict(image.getexif()), image.info.get("comment")) == ((20, 40), {}, None)
    assert again(photo.getvalue(), square=True).size == (64, 64)


def test_refusals():
    for data in (b"", b"<svg/>", make_picture()[:700], make_picture(size=(9, 9), kind="TIFF")):
        with pytest.raises(Invalid):
            images.decode(data)
    with pytest.raises(TooLarge):
        images.decode(make_picture(0, (7000, 7000), "PNG", "1"))
