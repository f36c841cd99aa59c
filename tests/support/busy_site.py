"""A database with one of everything in it, so that generated requests get past 401 and 404."""

import time
from types import SimpleNamespace

from fastapi.testclient import TestClient

from readon.game.feed_file import parse_feed
from readon.play.games.dealing import NewGame
from readon.play.rooms.choice import RoundChoice
from readon.settings import Settings
from readon.studies.agents.keys import issue_key
from readon.studies.agents.runs import AgentRun
from readon.studies.flow import Arrival
from readon.studies.researchers import Researchers
from readon.web.app import create_app
from tests.support import collections
from tests.support.daily import Reader
from tests.support.databases import migrated
from tests.support.pictures import add_illustrated, illustrated_study, picture_file
from tests.support.research import PASSWORD
from tests.support.studies import SLUG, carry_on, open_study, play_round, take_part

_DAY_MS = 86_400_000


class _Clock:
    now_ms = 0

    def __call__(self):
        return self.now_ms


def fill(db):
    """Returns the tokens, ids and codes."""
    site, clock = SimpleNamespace(db=db, photos="photos"), _Clock()
    clock.now_ms = round(time.time() * 1000) - 2 * _DAY_MS
    with TestClient(create_app(Settings(db=str(migrated(db))), clock)) as client:
        play, ada, bo = client.app.state.services, Reader(client, "Ada"), Reader(client, "Bo")
        site.day, site.daily_game = play.daily.today, ada.finish(ada.start())
        clock.now_ms = round(time.time() * 1000) - 600_000
        site.open_day = play.daily.today
        ada.finish(ada.start())
        site.has_recall = play.daily_history.recall(ada.token, site.open_day) is not None
        _add_games(site, play, ada, bo)
        _add_study(site, play, client.app.state.studies)
        _add_pictures(site, play, client.app.state.studies, client.app.state.flow)
        _add_agents(site, play, client.app.state.studies, client.app.state.flow)
        _add_rooms(site, play, bo)
    return site


def _add_games(site, play, ada, bo):
    def start(**rules):
        return play.starter.start(ada.token, NewGame("first", seed=1, rules=rules)).id

    site.token, site.finished = ada.token, ada.finish(start())
    long = parse_feed({"budget": 500, "articles": [{"hint": 3, "rates": [2, 3]}] * 500})
    rules = {"bookmarks": 2, "skimming": True}
    site.running = play.starter.start(ada.token, NewGame(feed=long, rules=rules)).id
    site.briefing = play.starter.start(ada.token, NewGame("briefing", seed=1, bot=True)).id
    play_round(play, ada.token, site.briefing)
    site.briefing_answers = [0] * len(play.briefings.quiz(ada.token, site.briefing).questions)
    site.paced = start(pace_ms=60_000)
    site.challenge = play.challenges.create(ada.token, site.finished)
    bo.finish(play.challenges.accept(bo.token, site.challenge))
    site.answer = play.challenges.offer(bo.token, site.challenge).reply.code
    site.group = play.groups.create(ada.token, "Class")
    site.join_code = play.groups.view(ada.token, site.group).join_code
    play.groups.join(bo.token, site.join_code)
    site.member = next(m.code for m in play.groups.view(ada.token, site.group).members if not m.you)
    site.spare_tokens = [play.players.create() for _ in range(8)]
    play.groups.join(play.players.create("Cy"), site.join_code)
    site.heir = next(
        m.code for m in play.groups.view(ada.token, site.group).others if m.code != site.member
    )
    site.recovery_code = play.accounts.new_recovery_code(bo.token)


def _add_study(site, play, studies):
    articles = collections.read(collections.feed(range(6)), "feed.xml")
    play.collections.add("post", articles)
    site.article = play.collections.page("post", 0, 1)[0].key
    flow = open_study(play, studies)
    site.version = studies.get(SLUG).version.id
    site.participant = flow.find(take_part(play, flow)).person.code
    site.answering, site.playing = flow.enrol(SLUG, Arrival()), flow.enrol(SLUG, Arrival())
    site.step = carry_on(play, flow, site.answering, until="before").position
    position = carry_on(play, flow, site.playing, until="round").position
    site.round = flow.start_round(site.playing, position).game_id
    researchers = Researchers(play.database)
    site.session = researchers.set_up(researchers.new_setup_path().rpartition("/")[2], PASSWORD)
    site.setup = researchers.new_setup_path().rpartition("/")[2]


def _add_rooms(site, play, bo):
    """The site's player hosts each of them, and plays in it."""

    def room(started=True, **choice):
        rooms, wanted = play.rooms, RoundChoice(seconds=3_600, **choice)
        opened = rooms.hosting.open(site.token, wanted, "", group_code=site.group)
        rooms.joining.join(site.token, opened, "Ada")
        rooms.joining.join(bo.token, opened, "Bo")
        if started:
            rooms.rounds.start(rooms.hosting.hosted(site.token, opened.code, ""))
        state = rooms.hosting.hosted(site.token, opened.code, "")
        ada, other = state.members
        game = state.game_of(ada).code if started else None
        return SimpleNamespace(code=opened.code, game=game, member=other.id, stored=opened)

    site.racing_room, site.debriefed_room = room(preset="first"), room(preset="first")
    play_round(play, site.token, site.debriefed_room.game)
    play.rooms.rounds.end(site.debriefed_room.stored, 1)
    site.paced_room = room(preset="first", rules={"pace_ms": 60_000})
    site.illustrated_room = room(collection=site.photos)
    site.lobby, site.api_lobby, site.spare_room = (room(started=False) for _ in range(3))


def _add_agents(site, play, studies, flow):
    info = studies.get(site.photos)
    site.agent_key = issue_key(play, info.study.id, "Model")
    run = AgentRun(flow, info, "Model", "1")
    run.begin()
    site.agent_step = carry_on(play, flow, run.token, until="round").position
    flow.start_round(run.token, site.agent_step)


def _add_pictures(site, play, studies, flow):
    add_illustrated(play, site.photos)
    site.picture = play.collections.rated(site.photos)[0][0].image
    site.illustrated = play.starter.start(site.token, NewGame(collection=site.photos)).id
    source = 'logo = "logo.png"\n' + illustrated_study(site.photos)
    site.logo = studies.create(source, picture_file()).version.logo_hash
    play.collections.set_private(site.photos, False)
    site.looking = flow.enrol(site.photos, Arrival(kind="pilot"))
    position = carry_on(play, flow, site.looking, until="round").position
    site.illustrated_round = flow.start_round(site.looking, position).game_id
