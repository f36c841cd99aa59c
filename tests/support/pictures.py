"""Picture files, and a collection whose articles have pictures."""

from dataclasses import replace
from io import BytesIO

from PIL import Image

from readon.content.pictures import reencode
from readon.store.pictures import add_pictures
from tests.support.collections import feed, read


def file_of(image, kind="PNG", **options):
    image.save(out := BytesIO(), kind, **options)
    return out.getvalue()


def picture_file(colour="teal", size=(64, 40), mode="RGB", kind="PNG", **options):
    return file_of(Image.new(mode, size, colour), kind, **options)


def add_illustrated(services, name="photos", count=8, teaser="Teaser {}."):
    """Returns each picture's bytes by its alternative text, which is "Photo N"."""
    sizes = (900, 600), (400, 900)
    pictures = [reencode(picture_file((25 * n, 110, 140), sizes[n % 2])) for n in range(count)]
    articles = [
        replace(each, teaser=teaser.format(n), image=pictures[n].key, image_alt=f"Photo {n}")
        for n, each in enumerate(read(feed(range(count)), "feed.xml"))
    ]
    with services.database.write_connection() as connection:
        add_pictures(connection, pictures)
    services.collections.add(name, articles)
    return {f"Photo {n}": picture.data for n, picture in enumerate(pictures)}


def illustrated_study(name="photos", base=""):
    """One round of five articles. The study and its collection have the same name."""
    return f"""
slug = "{name}"
title = "A study with pictures"
contact = "lab@example.org"
target = 4
consent = "We record your moves."
instructions = "Read or skip."
debrief = "Thank you."

[rounds]
practice = 0
per_cell = 1

[base]
collection = "{name}"
articles = 5
budget = 3
{base}

[platforms.lab]
finished_code = "LABDONE"
"""
