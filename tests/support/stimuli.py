"""A small table of a researcher's own stimuli, with its pictures."""

from io import BytesIO
from zipfile import ZipFile

from PIL import Image

STIMULI = """id,headline,headline:neg,chunk number,rate,text,text:easy,teaser,image,alt,image:neg,valence,topic,words
007,Bridge reopens,Bridge chaos,1,5,The span reopened.,It is open.,At last.,Red.PNG,A bridge,blue.png,-0.50,Roads,3
007,,,2,2,Repairs took years.,,,,,,,,4
7,Otters return,,1,3,Otters were seen.,They are back.,,blue.png,An otter,,1.0,Nature,2
7,,,2,1,Nobody knows why.,(no chunk),,,,,,,2
"""  # noqa: E501


def png(colour):
    out = BytesIO()
    Image.new("RGB", (30, 20), colour).save(out, "PNG")
    return out.getvalue()


def zipped(files):
    out = BytesIO()
    with ZipFile(out, "w") as archive:
        for name, data in files.items():
            archive.writestr(name, data)
    return out.getvalue()


def stimuli_zip():
    pictures = {f"set/pics/{colour}.png": png(colour) for colour in ("red", "blue")}
    return zipped({"set/table.csv": STIMULI, "__MACOSX/set/._table.csv": b"\0\5", **pictures})
