"""Check what a district gives for its papers: a phone number, a message and a logo."""

import io
from base64 import b64decode, b64encode
from dataclasses import replace

from PIL import Image, ImageOps

from solver.model.errors import InputError
from solver.model.office import Office

LONGEST_PHONE, LONGEST_MESSAGE, MOST_MESSAGE_LINES = 40, 600, 8
LOGO_PIXELS = 900, 300
"""A logo is shrunk to fit this, which still prints sharply."""
MOST_LOGO_BYTES, MOST_LOGO_PIXELS = 10_000_000, 40_000_000


def checked_office(office: Office) -> Office:
    """Return the office with its texts tidied. Raise `InputError` if one cannot be printed."""
    phone = " ".join(office.phone.split())
    if phone and not any(map(str.isdigit, phone)):
        raise InputError("The office's phone number has no digits. Enter one like (555) 555-0100.")
    if len(phone) > LONGEST_PHONE:
        raise InputError(
            f"The office's phone number is over {LONGEST_PHONE} characters long. Put the rest in "
            "the message."
        )
    return replace(
        office,
        phone=phone,
        message=_checked_message(office.message, "message"),
        spanish_message=_checked_message(office.spanish_message, "message in Spanish"),
    )


def _checked_message(text: str, label: str) -> str:
    lines = [" ".join(line.split()) for line in text.splitlines() if line.strip()]
    message = "\n".join(lines)
    if len(message) > LONGEST_MESSAGE or len(lines) > MOST_MESSAGE_LINES:
        raise InputError(
            f"The {label} is too long for a notice. Shorten it to {LONGEST_MESSAGE} characters, "
            f"on at most {MOST_MESSAGE_LINES} lines."
        )
    return message


def read_logo(contents: bytes, file_name: str) -> str:
    """Turn a picture's file into the form that `Office.logo` holds, or raise `InputError`."""
    too_large = InputError(f"{file_name} is too large for a logo. Save a smaller copy of it.")
    if len(contents) > MOST_LOGO_BYTES:
        raise too_large
    try:
        with Image.open(io.BytesIO(contents), formats=["PNG", "JPEG", "GIF", "WEBP"]) as picture:
            if picture.width * picture.height > MOST_LOGO_PIXELS:
                raise Image.DecompressionBombError
            logo = ImageOps.exif_transpose(picture).convert("RGBA")
    except Image.DecompressionBombError:
        raise too_large from None
    except (OSError, ValueError, SyntaxError):  # Pillow raises each of these for a damaged file.
        raise InputError(
            f"{file_name} could not be read as a picture. Use a PNG or JPEG file for the logo."
        ) from None
    logo.thumbnail(LOGO_PIXELS)
    logo.info.clear()
    buffer = io.BytesIO()
    logo.save(buffer, "PNG")
    return b64encode(buffer.getvalue()).decode()


def logo_svg(office: Office) -> str:
    """Wrap the office's logo in SVG, which can reach a template as text. Return "" for none."""
    if not office.logo:
        return ""
    with Image.open(io.BytesIO(b64decode(office.logo))) as logo:
        size = f'width="{logo.width}" height="{logo.height}"'
    return (
        f'<svg xmlns="http://www.w3.org/2000/svg" {size}>'
        f'<image {size} href="data:image/png;base64,{office.logo}"/></svg>'
    )
