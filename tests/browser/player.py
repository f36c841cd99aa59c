"""Someone at a browser, as the tests drive them."""

from contextlib import contextmanager

from playwright.sync_api import expect

PHONE = {"width": 360, "height": 640}
DESKTOP = {"width": 1280, "height": 800}
expect.set_options(timeout=20_000)


class Player:
    def __init__(self, page, site_url):
        self.page, self.site_url, self.faults, self.game = page, site_url, [], None
        self.read, self.skip = page.locator("#read"), page.locator("#skip")
        self.trouble = page.get_by_role("alert")
        page.on("pageerror", self.faults.append)
        page.on("console", self._check_message)
        page.on("request", self._check_request)

    def _check_message(self, message):
        if "Content Security Policy" in message.text:
            self.faults.append(message.text)

    def _check_request(self, request):
        if not request.url.startswith(self.site_url + "/"):
            self.faults.append(request.url)

    def intercepting(self):
        """Call before loading a page that gets routes later, or a request may slip past them."""
        self.page.context.route("**/never-requested", lambda route: route.abort())
        return self

    def start(self, preset="standard", seed="1"):
        """Open a known round."""
        reply = self.page.request.post("/games", form={"preset": preset, "seed": seed})
        return self.open(reply.url)

    def start_feed(self, feed):
        self.start()
        [cookie] = self.page.context.cookies()
        bearer = {"Authorization": f"Bearer {cookie['value']}"}
        reply = self.page.request.post("/api/games", data={"feed": feed}, headers=bearer)
        return self.open(f"{self.site_url}/games/{reply.json()['id']}")

    def open(self, game):
        self.page.goto(game)
        return self.arrive()

    def arrive(self):
        self.page.wait_for_url("**/games/*")
        self.game = self.page.url
        return self

    @property
    def seq(self):
        return int(self.page.locator("[name=seq]").input_value())

    def expect_seq(self, seq):
        expect(self.page.locator("[name=seq]")).to_have_value(str(seq))

    @contextmanager
    def moving(self):
        """Wait until the block's move has led to the next turn, or to the result."""
        following = self.page.locator(f"[name=seq][value='{self.seq + 1}'], .verdict")
        yield
        following.wait_for(state="attached")

    def press(self, *keys):
        for key in keys:
            with self.moving():
                self.page.keyboard.press(key)

    def click(self, move):
        with self.moving():
            self.page.locator(f"#{move}").click()

    def play_to_the_end(self, act=None):
        """Read all that can be read. Returns the moves made; `act` makes one, by default by key."""
        act = act or (lambda move: self.press(move[0]))
        moves = []
        while not self.page.locator(".verdict").count():
            moves.append("skip" if self.read.get_attribute("aria-disabled") else "read")
            closing = "See result" in self.skip.inner_text()
            act(moves.pop() if closing else moves[-1])
        self.page.wait_for_load_state()
        return moves

    def trace(self):
        return self.page.request.get(f"{self.game}/trace.json").json()

    def stored_moves(self):
        return [move["move"] for move in self.trace()["moves"]]
