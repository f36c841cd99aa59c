"""Pictures as they are stored and shown: upright, in sRGB, and holding nothing but pixels."""

import io
import warnings
from contextlib import suppress
from dataclasses import dataclass, field
from hashlib import sha256
from typing import TYPE_CHECKING

from readon.errors import InputError, TooLarge

if TYPE_CHECKING:
    from PIL.Image import Image

MAX_PICTURE_BYTES = 20 * 2**20
MAX_PICTURE_PIXELS = 64_000_000
MAX_STORED_SIDE = 1_200
MAX_STORED_BYTES = 300 * 2**10

_LOGO_BOX = (768, 192)
_TOO_PALE = 235  # Of 255. A logo that is this light on average would vanish from the page.

# Pillow knows many more, some of which run other programs.
_FORMATS = ("JPEG", "PNG", "WEBP", "GIF", "TIFF", "BMP", "AVIF")
_SAVE_AS = "save it as JPEG or PNG"
_TOO_MANY_PIXELS = f"the picture is over the limit of {MAX_PICTURE_PIXELS:,} pixels"


@dataclass(frozen=True)
class Picture:
    key: str
    data: bytes = field(repr=False)
    width: int
    height: int


def picture_key(data: bytes) -> str:
    return sha256(data).hexdigest()[:32]


def reencode(data: bytes) -> Picture:
    """The first frame, if it is animated. Messages leave it to the caller to name the file."""
    # On white, since dark lines on nothing would vanish from a dark page.
    image = _flattened(_pixels(data, (MAX_STORED_SIDE, MAX_STORED_SIDE)), "white")
    while True:
        for quality in (88, 75, 60):
            encoded = io.BytesIO()
            image.save(encoded, "JPEG", quality=quality, optimize=True)
            if len(stored := encoded.getvalue()) <= MAX_STORED_BYTES:
                return Picture(picture_key(stored), stored, *image.size)
        image.thumbnail((max(image.size) * 3 // 4,) * 2)


def reencode_logo(data: bytes) -> Picture:
    """A PNG that keeps its transparency. Its key is that of its pixels, however compressed."""
    from PIL import ImageStat

    image = _pixels(data, _LOGO_BOX)
    if image.mode == "RGBA":
        drawn = ImageStat.Stat(image.convert("L"), image.getchannel("A"))
        if drawn.count[0] and drawn.mean[0] > _TOO_PALE:
            image = _flattened(image, "#222222")
    while True:
        image.save(encoded := io.BytesIO(), "PNG", optimize=True)
        if len(stored := encoded.getvalue()) <= MAX_STORED_BYTES:
            key = picture_key(f"{image.size}".encode() + image.tobytes())
            return Picture(key, stored, *image.size)
        image.thumbnail((max(image.size) * 3 // 4,) * 2)


def _pixels(data: bytes, box: tuple[int, int]) -> "Image":
    """RGB or RGBA, scaled down to fit the box."""
    if len(data) > MAX_PICTURE_BYTES:
        raise TooLarge(f"the picture is over the limit of {MAX_PICTURE_BYTES // 2**20} MiB")
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # Of odd metadata, and of sizes that are refused here.
        image = _decoded(data, box)
    image.info.clear()
    return image


def _flattened(image: "Image", ground: str) -> "Image":
    from PIL import Image

    flat = Image.new("RGB", image.size, ground)
    flat.paste(image, mask=image.getchannel("A") if image.mode == "RGBA" else None)
    return flat


def _decoded(data: bytes, box: tuple[int, int]) -> "Image":
    from PIL import Image, ImageOps, UnidentifiedImageError  # Late: a server starts without Pillow.

    Image.init()
    try:
        image: Image.Image = Image.open(
            io.BytesIO(data), formats=[name for name in _FORMATS if name in Image.OPEN]
        )
        if image.width * image.height > MAX_PICTURE_PIXELS:  # Known from the header alone.
            raise TooLarge(_TOO_MANY_PIXELS)
        image.draft(None, (max(box), max(box)))  # It may yet be turned upright.
        image.load()
        with suppress(Exception):  # Broken EXIF is no reason to refuse the pixels.
            ImageOps.exif_transpose(image, in_place=True)
        profile = image.info.get("icc_profile")
        image = _eight_bits(image)
        image.thumbnail(box, Image.Resampling.LANCZOS)
        opacity = image.getchannel("A") if image.mode in ("LA", "RGBA") else None
        colours = _in_srgb(image.convert(image.mode.removesuffix("A")), profile)
        if opacity:
            colours.putalpha(opacity)
        return colours
    except InputError:
        raise
    except Image.DecompressionBombError:
        raise TooLarge(_TOO_MANY_PIXELS) from None
    except UnidentifiedImageError:
        raise InputError(_why_unread(data)) from None
    except Exception:  # A damaged file can fail in any way.
        raise InputError("the picture is damaged or cut short") from None


def _eight_bits(image: "Image") -> "Image":
    """In a mode that can be scaled smoothly: L, LA, RGB, RGBA or CMYK."""
    if image.mode == "F":
        scale = 255 if image.getextrema()[1] <= 1 else 1  # type: ignore[operator]
        return image.point(lambda value: value * scale).convert("L")
    if image.mode.startswith("I"):  # A plain conversion would clip nearly all to white.
        return image.convert("I").point(lambda value: value / 257 + 0.5).convert("L")
    mode = "L" if image.mode in ("1", "L", "LA") else "CMYK" if image.mode == "CMYK" else "RGB"
    if image.has_transparency_data:
        mode += "A"
    return image if image.mode == mode else image.convert(mode)


def _in_srgb(image: "Image", profile: bytes | None) -> "Image":
    from PIL import ImageCms

    if profile:
        with suppress(ImageCms.PyCMSError):  # Browsers too ignore a profile that does not fit.
            given, srgb = io.BytesIO(profile), ImageCms.createProfile("sRGB")
            return ImageCms.profileToProfile(image, given, srgb, outputMode="RGB") or image
    return image.convert("RGB")


def _why_unread(data: bytes) -> str:
    if not data:
        return "the picture's file is empty"
    if data[4:8] == b"ftyp" and data[8:12] in (b"heic", b"heix", b"hevc", b"mif1", b"msf1"):
        return f"the picture is in HEIC format, which is not read; {_SAVE_AS}"
    if b"<svg" in data[:4096]:
        return f"the picture is an SVG drawing, which is not read; {_SAVE_AS}"
    return f"the file is damaged, or no picture in a format that is read; {_SAVE_AS}"
