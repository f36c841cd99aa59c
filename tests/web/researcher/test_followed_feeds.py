from readon.play.collections.following import Follower
from tests.support.newsroom import open_newsroom, rss

PAGE = "/research/collections/view?name=news"


def test_the_page_shows_each_source_without_its_secrets(site, researcher):
    follower = Follower(site.services.database, site.services.clock)
    with open_newsroom() as room:
        sources = room.serve("/hush/rss?key=hush", rss()), room.serve("/bad", (500, {}))
        follower.follow("news", sources)
        empty = researcher.get(PAGE).text
        assert PAGE in researcher.get("/research/collections").text
        assert site.services.public_collections.list() == []
        room.serve("/hush/rss?key=hush", rss(1, 2))
        follower.refresh("news")
    filled = researcher.get(PAGE).text
    assert "It has no stories now" in empty and "2 stories" in filled
    for page in (empty, filled):
        assert all(each in page for each in (f"{room.url}/…/rss?…", "Working", "HTTP 500"))
        assert "hush" not in page
    assert "stops following" in researcher.get("/research/collections/remove?name=news").text
    researcher.post("/research/collections/remove?name=news")
    assert follower.names() == []
