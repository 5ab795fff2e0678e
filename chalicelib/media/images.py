"""Pictures that people supply. They are always re-encoded, so nothing but pixels gets through."""

import io
import struct

from PIL import Image, ImageOps

from chalicelib.errors import Invalid, TooLarge

MOST_PIXELS = 40_000_000

_FORMATS = ("JPEG", "PNG", "GIF", "WEBP", "BMP")
_TOO_LARGE = f"A picture may have at most {MOST_PIXELS // 10**6} million pixels."


def decode(data: bytes) -> Image.Image:
    """The picture upright and in RGB, with white behind whatever was transparent."""
    try:
        image = Image.open(io.BytesIO(data), formats=_FORMATS)
        if image.width * image.height > MOST_PIXELS:
            raise TooLarge(_TOO_LARGE)
        upright = ImageOps.exif_transpose(image)
        if upright.mode.startswith("I"):
            # Converting 16-bit grey would clip it to white.
            upright = upright.point(lambda level: level / 256)
        if not upright.has_transparency_data:
            return upright.convert("RGB")
        white = Image.new("RGBA", upright.size, "white")
        return Image.alpha_composite(white, upright.convert("RGBA")).convert("RGB")
    except (Image.DecompressionBombError, Image.DecompressionBombWarning):
        raise TooLarge(_TOO_LARGE) from None
    except (OSError, ValueError, SyntaxError, TypeError, EOFError, struct.error):
        message = "That is not a JPEG, PNG, GIF, WebP or BMP picture, or it is damaged."
        raise Invalid(message, code="not_a_picture") from None


def jpeg(image: Image.Image, side: int, *, square: bool = False) -> bytes:
    """At most `side` pixels each way; or, with `square`, cropped and scaled to exactly that."""
    if square:
        sized = ImageOps.fit(image, (side, side), Image.Resampling.LANCZOS)
    else:
        sized = image.copy()
        sized.thumbnail((side, side), Image.Resampling.LANCZOS)
    sized.info.clear()
    output = io.BytesIO()
    sized.save(output, "JPEG", quality=85, optimize=True)
    return output.getvalue()
