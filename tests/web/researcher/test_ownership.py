import re

import pytest
from fastapi import Request
from fastapi.routing import iter_route_contexts

from readon.web.deps import services, studies
from readon.web.researcher.access import private_router
from tests.support.cli import readon
from tests.support.collections import feed, read
from tests.support.pictures import add_illustrated
from tests.support.research import STUDY, join, prolific
from tests.support.studies import SLUG, SMALL_STUDY

POST = "/research/collections/view?name=post"
# They name no study or collection in their address, and are tried one by one below.
UNNAMED = {
    *("/research", "/research/upload", "/research/collections", "/research/collections/preview"),
    *("/research/login", "/research/logout", "/research/setup/{token}"),
    *("/research/accounts", "/research/accounts/name", "/research/accounts/{account_id}"),
}


@pytest.fixture
def second(site, researcher):
    site.services.collections.add("post", read(feed(range(6)), "feed.xml"))
    return join(researcher, site.invite("second"))


def study_file(slug, collection=None):
    base = f'collection = "{collection}"' if collection else "text = false"
    return (
        f'slug = "{slug}"\ntitle = "T"\ntarget = 2\nconsent = "Yes?"\ninstructions = "Read."\n'
        f"base = {{ {base}, articles = 2, budget = 2 }}\n"
        f"rounds = {{ practice = 0, per_cell = 1 }}\n"
    )


def check(client, source):
    return client.post("/research/upload", data={"source": source})


def save(client, source):
    [promise] = re.findall(r'name="save" value="([^"]+)"', check(client, source).text)
    return client.post("/research/upload", data={"source": source, "save": promise})


def upload(client, name, numbers=range(10, 14)):
    files = {"files": ("a.xml", feed(numbers))}
    return client.post("/research/collections", data={"name": name}, files=files)


def share(client, what=f"{STUDY}/sharing", change="share", colleague_id=2):
    return client.post(what, data={"colleague_id": colleague_id, "sharing": change})


def words(reply):
    return reply.status_code, re.sub("[0-9a-f]{32}", "", reply.text)


def log(client, study=STUDY):
    """Oldest first."""
    row = r'class="story">(.*?)</th>\s*<td data-label="Who"><\w+>(.*?)<'
    return [(who, what) for what, who in re.findall(row, client.get(f"{study}/log").text)][::-1]


def picture_of(site, name):
    add_illustrated(site.services, name)
    return site.services.collections.rated(name)[0][0].image


def test_a_second_researcher_gets_404_from_every_route(site, researcher, second):
    values = {"code": site.code(site.take_part(prolific("a1"))), "index": 0, "variant": "plain"}
    values |= {"version_id": site.studies.get(SLUG).version.id, "format": "csv"}
    values |= {"key": picture_of(site, "gallery"), "kind": "real"}
    form = {"status": "closed", "confirm": SLUG, "private": "0", "colleague_id": 2, "ids": "1"}
    routes = [
        (method, route.path)
        for route in iter_route_contexts(researcher.app.routes)
        if route.path.startswith("/research") and route.path not in UNNAMED
        for method in route.methods
    ]
    assert len(routes) >= 26

    def address(path, slug=SLUG, name="post"):
        return f"{path.format(slug=slug, **values)}?name={name}"

    before = site.rows()
    for method, path in routes:
        theirs = second.request(method, address(path), data=form)
        assert theirs.status_code == 404, (method, path)
        nobodys = second.request(method, address(path, "no-study", "no-name"), data=form)
        renamed = words(nobodys)[1].replace("no-study", SLUG).replace("no-name", "post")
        assert words(theirs)[1] == renamed, (method, path)
    assert site.rows() == before
    # The addresses are real ones: once shared, each answers.
    share(researcher)
    for name in ("post", "gallery"):
        share(researcher, f"/research/collections/sharing?name={name}")
    pages = [address(path) for method, path in routes if method == "GET"]
    assert {second.get(page).status_code for page in pages} == {200}


def test_a_new_route_is_checked_without_asking(researcher, second):
    router = private_router("/new")

    @router.get("/one/{slug}")
    def one(slug: str):
        return slug

    @router.get("/all")
    def everything(request: Request):
        return [*studies(request).slugs(), *(c.name for c in services(request).collections.list())]

    researcher.app.include_router(router)
    assert researcher.get(f"/research/new/one/{SLUG}").json() == SLUG
    assert second.get(f"/research/new/one/{SLUG}").status_code == 404
    assert researcher.get("/research/new/all").json() == [SLUG, "post"]
    assert second.get("/research/new/all").json() == []


def test_lists_and_advice_name_only_ones_own(researcher, second):
    assert "There is no study yet" in second.get("/research").text
    assert second.get(f"/research/upload?edit={SLUG}").status_code == 404
    assert [upload(second, name).status_code for name in ("mine", "gone")] == [200, 200]
    second.post("/research/collections/remove?name=gone")
    for name in ("gone", "never"):
        advice = second.get(f"/research/collections/view?name={name}").text
        assert "choose from &#39;mine&#39;<" in advice.replace(".<", "<")
    assert "name=post" not in second.get("/research/collections").text
    refused = check(second, study_file("theirs", "post"))
    assert refused.status_code == 422 and "choose from mine<" in refused.text
    # An administrator is no exception.
    assert save(second, study_file("theirs", "mine")).status_code == 303
    assert "theirs" not in researcher.get("/research").text
    assert researcher.get("/research/collections/view?name=mine").status_code == 404


def test_a_taken_name_shows_only_on_saving_and_its_owner_is_told(site, researcher, second):
    save(researcher, study_file("first", "post"))
    # Not even the study's own copy of its collection is found through its name.
    assert "there is no collection" in check(second, study_file("first", "post")).text
    assert "Nothing is stored yet" in check(second, study_file("first")).text
    before = site.studies.get("first").source
    refused = save(second, study_file("first"))
    assert refused.status_code == 422 and "is not available" in refused.text
    assert site.studies.get("first").source == before
    assert log(researcher, "/research/studies/first")[-1][0] == "second"

    refused = upload(second, "post", range(6))
    assert refused.status_code == 422 and "is not available" in refused.text
    assert 'name="carried"' in refused.text
    assert len(site.services.collections.rated("post")) == 6


def test_a_removed_collections_name_starts_afresh(site, researcher, second):
    share(researcher, "/research/collections/sharing?name=post")
    researcher.post("/research/collections/remove?name=post")
    assert upload(second, "post").status_code == 200
    assert [each.get(POST).status_code for each in (researcher, second)] == [404, 200]


def test_a_shared_study_brings_its_own_copy_and_not_the_collection(site, researcher, second):
    key = picture_of(site, "gallery")
    assert site.services.collections.seen_by(2).picture_keys() == frozenset()
    source = study_file("first", "gallery")
    save(researcher, source)
    share(researcher, "/research/studies/first/sharing")
    assert second.get(f"/research/pictures/{key}").status_code == 200
    assert save(second, source.replace("target = 2", "target = 3")).status_code == 303
    assert second.get("/research/collections/view?name=gallery").status_code == 404


def test_only_the_owner_shares_and_unsharing_holds_at_once(site, researcher, second):
    site.invite("third")
    share(researcher)
    assert share(second, colleague_id=3).status_code == 403
    share(researcher, change="unshare")
    assert second.get(STUDY).status_code == 404
    share(researcher, change="hand_over")
    assert researcher.get(STUDY).status_code == 200
    share(second, change="unshare", colleague_id=1)
    assert [each.get(STUDY).status_code for each in (researcher, second)] == [404, 200]


def test_the_log_says_who_did_what_and_names_no_participant(site, researcher, second, tmp_path):
    code = site.code(site.take_part(prolific("platform-id-1")))
    share(researcher)
    share(researcher)
    for download in ("key", "bonuses?pilots=1", "versions/1", "data/public"):
        second.get(f"{STUDY}/{download}")
    second.post(f"{STUDY}/status", data={"status": "closed"})
    researcher.post(f"{STUDY}/participants/{code}/erase")
    readon("study", "export", SLUG, "--key", str(tmp_path / "key.csv"), db=site.db)
    readon("study", "purge", SLUG, "--yes", db=site.db)
    assert log(second) == [
        ("The command line", "Saved the study file as version 1"),
        ("The command line", "Set the status to open"),
        ("admin", "Shared the study with second"),
        ("second", "Downloaded the key file"),
        ("second", "Downloaded a bonus list (pilot)"),
        ("second", "Downloaded the study file of version 1"),
        ("second", "Downloaded the data (public)"),
        ("second", "Set the status to closed"),
        ("admin", "Erased a participant"),
        ("The command line", "Downloaded the key file"),
        ("The command line", "Purged the platform ids"),
    ]
    assert "UTC  admin: Erased a participant" in readon("study", "log", SLUG, db=site.db).stdout
    assert code not in str(site.rows()) and b"platform-id-1" not in site.stored_bytes()


def wave(slug, follows=None):
    first_line = f'follows = "{follows}"\n' if follows else ""
    return first_line + SMALL_STUDY.replace(f'slug = "{SLUG}"', f'slug = "{slug}"')


def test_only_a_shared_study_can_be_followed(site, researcher, second):
    save(researcher, wave("first"))
    for slug in ("first", "never"):
        refused = check(second, wave("later", slug))
        assert refused.status_code == 422
        assert f"there is no study called &#39;{slug}&#39;; create" in refused.text
    share(researcher, "/research/studies/first/sharing")
    assert save(second, wave("later", "first")).status_code == 303


def test_waves_of_two_owners_stay_unnamed_and_only_the_earlier_one_purges_both(
    site, researcher, second
):
    first, later = "/research/studies/first", "/research/studies/sequel"
    save(researcher, wave("first"))
    share(researcher, f"{first}/sharing")
    save(second, wave("sequel", "first"))
    share(researcher, f"{first}/sharing", "unshare")
    codes = {}
    for slug in ("first", "sequel"):
        site.studies.set_status(slug, "open")
        codes[slug] = [site.code(site.take_part(prolific(id), slug=slug)) for id in ("a1", "a2")]
    assert second.get(later).status_code == 200

    erase = f"{first}/participants/{codes['first'][0]}/erase"
    for page in (erase, f"{first}/purge"):
        text = researcher.get(page).text
        assert "not shared with you" in text and "sequel" not in text
    researcher.post(erase)
    assert second.get(f"{later}/participants/{codes['sequel'][0]}").status_code == 404
    assert log(second, later)[-1] == ("admin", "Erased a participant")

    assert "Deleted 1 platform id" in second.post(f"{later}/purge", data={"confirm": "sequel"}).text
    assert ",a2" in researcher.get(f"{first}/key").text
    researcher.post(f"{first}/purge", data={"confirm": "first"})
    assert log(second, later)[-1] == ("admin", "Purged the platform ids")
