"""Checks on text that people type."""

import re
import unicodedata

from chalicelib.errors import Invalid

# Control characters, and the marks that reverse the text around them.
_UNPRINTABLE = re.compile(r"[\x00-\x08\x0b-\x1f\x7f-\x9f\u202a-\u202e\u2066-\u2069\ufffe\uffff]")


def line(value: str, label: str, most: int, *, required: bool = False) -> str:
    """`value` as one trimmed line, or a refusal that calls it `label`."""
    return paragraphs(" ".join(value.split()), label, most, required=required)


def paragraphs(value: str, label: str, most: int, *, required: bool = False) -> str:
    """`value` trimmed, with its line breaks kept."""
    text = unicodedata.normalize("NFC", _UNPRINTABLE.sub("", value)).strip()
    if required and not text:
        raise Invalid(f"{label} is required")
    if len(text) > most:
        raise Invalid(f"{label} must be {most} characters or less")
    return text
