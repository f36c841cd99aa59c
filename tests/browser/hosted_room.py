"""A live room as the browser tests drive it, and what its stored rounds say."""

import html
import json
import re
import zlib

from playwright.sync_api import expect

from tests.support.api import ApiPlayer
from tests.support.databases import sql

PROJECTORS = [{"width": 1920, "height": 1080}, {"width": 1024, "height": 768}]


class HostedRoom:
    def __init__(self, host, code):
        self.page, self.code = host.page, code

    @classmethod
    def opened(cls, host, **choice):
        """With a `choice` it is opened through the API, which offers more than the form."""
        page = host.page
        page.goto("/rooms")
        page.get_by_role("button", name="Open the room").click()
        if choice:
            page.locator("#room-code").wait_for()
            [cookie] = page.context.cookies()
            bearer = {"Authorization": f"Bearer {cookie['value']}"}
            reply = page.request.post("/api/rooms", data=choice, headers=bearer)
            assert reply.ok, reply.text()
            page.goto(f"/rooms/{reply.json()['code']}/host")
        return cls(host, re.sub(r"\s", "", page.locator("#room-code").inner_text()))

    def admit(self, phone, name):
        """By the code, as typed from the big screen. It works in any language."""
        phone.page.goto("/join")
        for field, typed in (("#code", self.code), ("#name", name)):
            phone.page.locator(field).fill(typed)
            phone.page.locator(field).press("Enter")
        expect(phone.page.locator(".kicker bdi")).to_have_text(name)
        phone.page.wait_for_load_state()
        return phone

    def admit_bot(self, http, name):
        bot = ApiPlayer(http)
        reply = bot.post(f"/rooms/{self.code}/players", name=name)
        assert reply.status_code == 201, reply.text
        return bot

    def view_of(self, bot):
        return bot.get(f"/games/{bot.get(f'/rooms/{self.code}').json()['game']}").json()

    def press(self, label):
        """A button or link of the host's that leads to a page."""
        control = self.page.get_by_role("button", name=label)
        with self.page.expect_navigation():
            control.or_(self.page.get_by_role("link", name=label)).click()

    def start(self, number, *phones):
        self.page.goto(f"/rooms/{self.code}/host")
        self.press(f"Start round {number}")
        for phone in phones:
            expect_first_turn(phone)

    def end(self):
        self.page.get_by_text("End the round…").click()
        self.press("End it now")

    def debrief(self):
        """Steps through it as with a presenter's remote, and yields each step's name."""
        self.page.wait_for_url(re.compile(r"/host/rounds/\d+/1$"))
        while True:
            yield self.page.locator(".steps [aria-current]").get_attribute("title")
            if not self.page.locator("a[rel=next]").count():
                return
            with self.page.expect_navigation():
                self.page.keyboard.press("PageDown")

    def scores(self):
        """The people in the race or the standings, from the top."""
        lanes = self.page.locator(".lanes li:not(.threshold, .rival)").evaluate_all(
            "all => all.map(li => ['bdi', '.score'].map(part => li.querySelector(part).innerText))"
        )
        return [(name, int(score)) for name, score in lanes]


def expect_first_turn(phone):
    phone.page.locator("#story-0").wait_for()
    phone.page.wait_for_load_state()
    phone.arrive()


def read_to_the_end(phone):
    """Reads all that can be read, and leaves the finished game on the screen."""
    while not phone.page.locator("button[value=close]").count():
        phone.press("s" if phone.read.get_attribute("aria-disabled") else "r")


class StoredGame:
    """A phone's game under the standard rules, replayed from its rows without the product."""

    def __init__(self, db, phone):
        [(game_id, numbers, text)] = sql(
            db,
            "SELECT id, numbers, text FROM game JOIN feed ON feed.key = feed_key WHERE code = ?",
            re.search(r"/games/(\w+)", phone.game)[1],
        )
        stories, words = json.loads(numbers)["articles"], json.loads(zlib.decompress(text))
        # When time is up, the server skips the rest. The player has not reached those stories.
        own = "SELECT kind FROM move WHERE game_id = ? AND actor = 'player' ORDER BY seq"
        self.moves = [kind for (kind,) in sql(db, own, game_id)]
        self.texts = {text for each in words for text in (each["headline"], *each["chunks"])}
        self.reached, self.score = {words[0]["headline"]}, 0
        position = read = 0
        for move in self.moves:
            if move == "read":
                self.score += stories[position]["rates"][read]
                self.reached.add(words[position]["chunks"][read])
                read += 1
            else:
                position, read = position + 1, 0
                self.reached.update(each["headline"] for each in words[position : position + 1])

    def texts_in(self, received):
        """The feed's headlines and paragraphs in those bytes, as HTML or as JSON."""
        plain = b"".join(received).decode(errors="replace")
        plain = html.unescape(re.sub(r"\\u([0-9a-f]{4})", lambda at: chr(int(at[1], 16)), plain))
        return {text for text in self.texts if text in plain}

    @property
    def readable(self):
        """A stock sentence of a later story may be part of a paragraph that was read."""
        return {text for text in self.texts if any(text in each for each in self.reached)}


_MISFITS = """() => {
  const found = [], boxes = [], root = document.documentElement;
  const name = (node) => (node.textContent.trim() || node.getAttribute("class")).slice(0, 30);
  for (const part of [root, ...document.querySelectorAll("main, .live")]) {
    if (part.scrollHeight > part.clientHeight + 1 || part.scrollWidth > part.clientWidth + 1)
      found.push(`${part.id || part.tagName} overflows`);
  }
  function add(node, element, { left, right, top, bottom }) {
    for (let around = element; around !== root; around = around.parentElement) {
      const style = getComputedStyle(around), edge = around.getBoundingClientRect();
      if (style.clipPath !== "none") return;
      if (style.overflow === "visible") continue;
      [left, right] = [Math.max(left, edge.left), Math.min(right, edge.right)];
      [top, bottom] = [Math.max(top, edge.top), Math.min(bottom, edge.bottom)];
    }
    if (right > left && bottom > top) boxes.push({ node, left, right, top, bottom });
  }
  const texts = document.createTreeWalker(document.body, NodeFilter.SHOW_TEXT);
  for (let node; (node = texts.nextNode()); ) {
    if (!node.data.trim() || !node.parentElement.checkVisibility()) continue;
    const range = new Range();
    range.selectNode(node);
    // A line's box is taller than its letters.
    const half = 0.35 * parseFloat(getComputedStyle(node.parentElement).fontSize);
    for (const { left, right, y, height } of range.getClientRects()) {
      const middle = y + height / 2;
      add(node, node.parentElement, { left, right, top: middle - half, bottom: middle + half });
    }
  }
  for (const shape of document.querySelectorAll(".qr, .bar, .cues svg, .blocks"))
    add(shape, shape, shape.getBoundingClientRect());
  boxes.forEach((one, at) => {
    if (one.left < 0 || one.top < 0 || one.right > innerWidth || one.bottom > innerHeight)
      found.push(`"${name(one.node)}" is off the screen`);
    for (const other of boxes.slice(0, at)) {
      const wide = Math.min(one.right, other.right) - Math.max(one.left, other.left);
      const high = Math.min(one.bottom, other.bottom) - Math.max(one.top, other.top);
      if (one.node !== other.node && wide > 1 && high > 1)
        found.push(`"${name(one.node)}" overlaps "${name(other.node)}"`);
    }
  });
  return found;
}"""


def misfits(page, size):
    """What has to be scrolled to, or lies on something else, on a screen of that size."""
    page.set_viewport_size(size)
    page.evaluate("document.fonts.ready")
    return [f"{size['width']}: {each}" for each in page.evaluate(_MISFITS)]
