import re
from html import unescape

import pytest

from readon.web.server.policy import MAX_ARTICLES_BODY_BYTES
from tests.support.collections import edited, feed

HOME = "/research/collections"
NAME = '../a/b?&"<i>é'


def upload(client, *files, name=NAME, **form):
    return client.post(HOME, data={"name": name} | form, files=[("files", each) for each in files])


def test_an_upload_without_the_login_stores_nothing(site):
    assert upload(site.client, ("f.xml", feed([1]))).headers["location"] == "/research/login"
    assert site.services.collections.list() == []


def test_an_upload_lists_what_it_left_out_and_keeps_markup_as_text(researcher):
    rows = b'{"headline": "<script>x</script>", "chunks": ["<b>one</b>"]}\n{"chunks": []}'
    page = upload(researcher, ("f.xml", feed(range(3))), ("<u>.jsonl", rows), ("e.xml", b"")).text
    assert "4 added, 0 updated, 0 unchanged, 1 skipped" in page
    assert "&lt;u&gt;.jsonl</bdi>, line 2" in page and "e.xml" in page
    view = researcher.get(unescape(re.search(r'href="([^"]+)">See the', page)[1])).text
    assert "&lt;script&gt;x" in view and "&lt;b&gt;one" in view
    assert not re.search("<(script|b|i|u)>", page + view)


@pytest.mark.parametrize(
    ("form", "message"),
    [
        ({"name": " "}, "1 to 80 printable"),
        ({"hints": "best"}, "must be one of"),
        ({"hints": "clickbait", "percent": "nan"}, "0 to 100 per cent"),
        ({"hints": "clickbait", "percent": "101"}, "0 to 100 per cent"),
    ],
)
def test_a_bad_form_stores_nothing(site, researcher, form, message):
    reply = upload(researcher, ("f.xml", feed([1])), **form)
    assert reply.status_code == 422 and message in reply.text
    assert site.services.collections.list() == []


def test_no_file_an_empty_one_and_too_large_a_body(researcher):
    assert "Choose at least one file" in upload(researcher).text
    assert "Nothing was imported" in upload(researcher, ("f.xml", b"")).text
    too_large = {"content-length": str(MAX_ARTICLES_BODY_BYTES + 1)}
    assert researcher.post(HOME, headers=too_large).status_code == 413
    assert researcher.get(f"{HOME}/view?name=none").status_code == 404


def test_paging_downloading_correcting_and_removing(site, researcher):
    named = {"name": NAME}

    def view(page):
        return researcher.get(f"{HOME}/view", params=named | {"page": page}).text

    upload(researcher, ("f.xml", feed(range(52))))
    assert [view(page).count("rate-profile") for page in (1, 2, 3)] == [50, 2, 2]
    table = researcher.get(f"{HOME}/table/csv", params=named)
    assert table.headers["content-disposition"].endswith("''..%2Fa%2Fb%3F%26%22%3Ci%3E%C3%A9.csv")
    changed = ("t.csv", edited(table.content, "guid-51", hint="40"))
    assert "0 updated, 51 unchanged, 1 skipped" in upload(researcher, changed).text
    assert "1 updated, 51 unchanged, 0 skipped" in upload(researcher, changed, update="1").text
    assert "Hint 40 (given)" in view(2)
    researcher.post(f"{HOME}/hints", params=named, data={"hints": "clickbait", "percent": "12,5"})
    assert site.services.collections.overview(NAME).hints.clickbait == 0.125
    researcher.post(f"{HOME}/remove-articles", params=named, data={"ids": ["guid-0", "guid-51"]})
    assert "50 stories" in view(1) and "Story 0 " not in view(1)
    assert researcher.post(f"{HOME}/remove", params=named).headers["location"] == HOME
    assert site.services.collections.list() == []


def test_an_upload_starts_private_and_its_page_switches_that(researcher, site):
    upload(researcher, ("f.xml", feed([1])), name="gazette")
    assert "gazette" not in researcher.get("/").text
    assert "Make it public" in researcher.get(f"{HOME}/view?name=gazette").text
    researcher.post(f"{HOME}/access?name=gazette", data={"private": "0"})
    upload(researcher, ("f.xml", feed([2])), name="gazette")
    assert "gazette" in researcher.get("/").text
