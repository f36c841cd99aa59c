import struct
import subprocess
import sys
from io import BytesIO
from random import Random

import pytest
from PIL import Image, ImageCms

from readon.content.pictures import MAX_STORED_BYTES, MAX_STORED_SIDE, reencode
from readon.errors import InputError
from tests.support.pictures import file_of, picture_file

RED, WHITE, GREY = (255, 0, 0), (255, 255, 255), (128, 128, 128)


def stored(data):
    return Image.open(BytesIO(reencode(data).data))


def swapped_profile():
    """sRGB with its red and blue exchanged."""
    profile = ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes()
    return profile.replace(b"rXYZ", b"?XYZ").replace(b"bXYZ", b"rXYZ").replace(b"?XYZ", b"bXYZ")


MORE = {"save_all": True, "append_images": [Image.new("RGB", (64, 40), "blue")]}
KINDS = {
    **{kind: (picture_file(RED, kind=kind), RED) for kind in ("JPEG", "WEBP", "TIFF", "BMP")},
    "CMYK": (picture_file((0, 255, 255, 0), mode="CMYK", kind="JPEG"), RED),
    "16 bits": (picture_file(32896, mode="I;16"), GREY),
    "16 bits, high byte first": (picture_file(32896, mode="I;16B", kind="TIFF"), GREY),
    "floats": (picture_file(0.5, mode="F", kind="TIFF"), GREY),
    "one bit": (picture_file(1, mode="1"), WHITE),
    "half clear": (picture_file((0, 0, 0, 127), mode="RGBA"), GREY),
    "clear grey": (picture_file((0, 0), mode="LA"), WHITE),
    "clear in a palette": (picture_file(0, mode="P", transparency=0), WHITE),
    "one clear colour": (picture_file(RED, transparency=RED), WHITE),
    "animated": (picture_file(RED, kind="GIF", **MORE), RED),
    "a phone's two frames": (picture_file(RED, kind="MPO", **MORE), RED),
    "a profile": (picture_file("blue", icc_profile=swapped_profile()), RED),
    "a broken profile": (picture_file(RED, icc_profile=b"nonsense"), RED),
    "broken EXIF": (picture_file(RED, kind="JPEG", exif=b"Exif\0\0nonsense"), RED),
}


@pytest.mark.parametrize("kind", KINDS)
def test_a_picture_keeps_its_look(kind):
    data, colour = KINDS[kind]
    image = stored(data)
    assert (image.format, image.mode, image.size) == ("JPEG", "RGB", (64, 40))
    assert image.getpixel((30, 20)) == pytest.approx(colour, abs=4)


@pytest.mark.parametrize("kind", ["JPEG", "PNG", "WEBP", "TIFF"])
def test_a_photo_is_turned_upright_and_tells_nothing_of_its_maker(kind):
    photo, exif = Image.new("RGB", (80, 40), "white"), Image.Exif()
    photo.paste(RED, (0, 0, 40, 40))
    exif[0x0112], exif[0x013B] = 6, "secret artist"
    exif.get_ifd(0x8825)[0x1B] = b"secret place"
    data = file_of(photo, kind, exif=exif.tobytes(), comment="secret level")
    image = stored(data)
    assert (image.size, dict(image.getexif())) == ((40, 80), {})
    assert image.getpixel((20, 10)) == pytest.approx(RED, abs=6)
    assert b"secret" in data
    assert b"secret" not in reencode(data).data


def test_a_large_picture_is_made_to_fit():
    wide = reencode(picture_file(size=(3000, 1500), kind="JPEG"))
    assert (wide.width, wide.height) == (MAX_STORED_SIDE, MAX_STORED_SIDE // 2)
    noise = Image.frombytes("L", (1200, 1200), Random(1).randbytes(1200 * 1200))
    assert MAX_STORED_BYTES / 3 < len(reencode(file_of(noise, "BMP")).data) <= MAX_STORED_BYTES


def claiming(side):
    """A header that promises far more pixels than follow."""
    data = picture_file(kind="BMP")
    return data[:18] + struct.pack("<ii", side, side) + data[26:]


REFUSED = [
    (b"", "is empty"),
    (b'<?xml version="1.0"?><svg xmlns="http://www.w3.org/2000/svg"/>', "SVG.*JPEG or PNG"),
    (b"\0\0\0\x18ftypheic\0\0\0\0mif1heic" + bytes(99), "HEIC.*JPEG or PNG"),
    (b"\0\0\0\x18ftypmif1\0\0\0\0mif1heic" + bytes(99), "HEIC.*JPEG or PNG"),
    (picture_file(kind="EPS"), "no picture in a format that is read"),
    (picture_file(size=(400, 400))[:200], "cut short"),
    *((claiming(side), "64,000,000 pixels") for side in (9_000, 11_000, 60_000)),
]


@pytest.mark.parametrize(("data", "cause"), REFUSED, ids=[cause for _, cause in REFUSED])
def test_a_refusal_names_its_cause(data, cause):
    with pytest.raises(InputError, match=cause):
        reencode(data)


def test_a_server_starts_without_pillow():
    code = "import sys, readon.web.app; sys.exit('PIL' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", code], check=False).returncode == 0
