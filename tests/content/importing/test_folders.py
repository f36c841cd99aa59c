import os

from readon.content.importing import folders
from readon.content.importing.sources import gather

ONE = "The old bridge reopened on Monday after two years of repairs."


def test_a_folder_is_read_in_order_and_accounts_for_everything(tmp_path):
    names = ["10.txt", "2.txt", "a/b/c.md", "B.TXT", ".hidden/x.txt", "Thumbs.db", "photo.jpg"]
    for name in [*names, "~$table.xlsx", "page_files/x.html", "page.html"]:
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text("" if name == "page.html" else ONE)
    (tmp_path / "a/loop").symlink_to(tmp_path)
    (tmp_path / "self").symlink_to("self")
    os.mkfifo(tmp_path / "pipe.txt")
    harvest = gather([str(tmp_path)])
    assert [each.source for each in harvest.articles] == ["2.txt", "10.txt", "c.md", "B.TXT"]
    assert [(each.source, each.reason) for each in harvest.failed] == [
        (str(tmp_path / "page.html"), "it is empty")
    ]
    expected = {
        ".hidden": "hidden",
        "a/loop": "already reached",
        "page_files": "saved page",
        "photo.jpg": "this type",
        "pipe.txt": "not an ordinary file",
        "self": "cannot be read",
        "Thumbs.db": "system",
        "~$table.xlsx": "system",
    }
    assert [each.place for each in harvest.skipped] == list(expected)
    assert all(expected[each.place] in each.reason for each in harvest.skipped)


def test_a_folder_past_the_limit_is_refused(tmp_path, monkeypatch):
    monkeypatch.setattr(folders, "MAX_FILES", 3)
    for name in "abc":
        (tmp_path / name).write_text(ONE)
    assert len(gather([str(tmp_path)]).found) == 3
    (tmp_path / "d").mkdir()
    assert "limit of 3 files" in gather([str(tmp_path)]).failed[0].reason
