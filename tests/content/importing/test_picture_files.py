"""Pictures that a table names, in folders, zips and uploads."""

import json
import struct

import pytest

from readon.content.importing.archives import MAX_ARCHIVE_BYTES
from readon.content.importing.sources import gather, gather_files
from readon.content.pictures import reencode
from tests.support.cli import readon
from tests.support.stimuli import STIMULI, png, stimuli_zip, zipped

FILES = {
    "pics/Cafe\u0301.PNG": png("red"),
    "pics/neg/dog.png": png("blue"),
    "pics/pos/dog.png": png("green"),
    "pics/pos/cat.png": png("white"),
    "pics/broken.png": b"no picture",
    "__MACOSX/pics/pos/cat.png": b"\0\5",
}


def table(cell):
    return f"id,chunk,image,alt\na,One.,{cell},A thing\n".encode()


def written(folder, files):
    for name, data in files.items():
        (folder / name).parent.mkdir(parents=True, exist_ok=True)
        (folder / name).write_bytes(data)
    return folder


@pytest.fixture(params=["beside", "option", "zip beside", "one zip", "two uploads"])
def read(request, tmp_path):
    def harvest(cell):
        alone = str(written(tmp_path / "in", {"t.csv": table(cell)}) / "t.csv")
        if request.param == "two uploads":
            return gather_files([("t.csv", table(cell)), ("p.zip", zipped(FILES))])
        if request.param == "one zip":
            both = zipped({f"top/{n}": d for n, d in (FILES | {"t.csv": table(cell)}).items()})
            return gather([str(written(tmp_path, {"s.zip": both}) / "s.zip")])
        if request.param == "option":
            return gather([alone], pictures=written(tmp_path / "elsewhere", FILES))
        written(tmp_path / "in", FILES if request.param == "beside" else {"t.zip": zipped(FILES)})
        return gather([alone])

    return harvest


def test_a_name_is_found_as_people_write_it(read):
    for cell, colour in {
        "caf\xe9.png": "red",
        "PICS\\neg\\dog.png": "blue",
        "./pos/dog.png": "green",
        "C:\\Users\\Ada\\pics\\pos\\dog.png": "green",
        "cat": "white",
    }.items():
        harvest = read(cell)
        assert harvest.problems() == []
        assert harvest.articles[0].image == reencode(png(colour)).key


def test_a_doubtful_missing_or_bad_picture_is_named_with_its_row(read, tmp_path):
    written(tmp_path, {"outside.png": png("red")})
    for cell, reason in {
        "dog.png": "it could be",
        "neg/cat.png": "no such file",
        "broken.png": "no picture",
        "../outside.png": "outside the folder",
        str(tmp_path / "outside.png"): "no such file",
        "https://example.org/cat.png": "not fetched",
    }.items():
        harvest = read(cell)
        (problem,) = harvest.problems()
        assert "t.csv, row 2: its image" in problem and reason in problem
        assert harvest.articles[0].image == "" and not harvest.pictures


def test_a_link_does_not_lead_out_of_the_folder(tmp_path):
    written(tmp_path, {"outside.png": png("red"), "in/t.csv": table("a.png")})
    (tmp_path / "in/a.png").symlink_to(tmp_path / "outside.png")
    assert "leads out of the folder" in gather([str(tmp_path / "in/t.csv")]).problems()[0]


def test_a_folder_or_an_upload_lists_only_the_pictures_that_no_table_names(tmp_path):
    files = {"t.csv": b"chunk,image\nOne.,a.png", "a.png": png("red"), "b.png": png("red")}
    for harvest in (gather([str(written(tmp_path, files))]), gather_files(files.items())):
        unnamed, no_alt = harvest.problems()
        assert "b.png" in unnamed and "row 2: its image 'a.png' has no alternative text" in no_alt


def test_a_zip_that_unpacks_to_too_much_or_is_of_no_use_is_refused():
    def refusal(data):
        return gather_files([("s.zip", data)]).failed[0].reason

    def claiming(size):
        data = bytearray(zipped({"a.png": b""}))
        struct.pack_into("<I", data, data.index(b"PK\1\2") + 24, size)
        return bytes(data)

    assert refusal(claiming(MAX_ARCHIVE_BYTES)) == "it holds no table"
    assert "2,000 MB" in refusal(claiming(MAX_ARCHIVE_BYTES + 1))
    assert refusal(stimuli_zip()[:200]) == "it is damaged, or not a zip file"


def test_the_command_writes_pictures_beside_its_file_and_reads_them_again(tmp_path):
    pictures = zipped({f"{colour}.png": png(colour) for colour in ("red", "blue")})
    written(tmp_path, {"t.csv": STIMULI.encode(), "p.zip": pictures})
    first, second = tmp_path / "a/1.jsonl", tmp_path / "b/2.jsonl"
    readon("import", f"{tmp_path}/t.csv", "--pictures", f"{tmp_path}/p.zip", "--out", str(first))
    assert readon("import", str(first), "--out", str(second)).returncode == 0
    assert first.read_text() == second.read_text()
    row = json.loads(second.read_text().splitlines()[0])
    assert (row["id"], row["valence"], row["words"]) == ("007", "-0.50", ["3", "4"])
    assert (second.parent / row["image"]).read_bytes() == reencode(png("red")).data
