"""The debrief's figures, against a plain count of the players' own traces."""

from dataclasses import replace
from itertools import combinations
from random import Random
from statistics import median

import pytest

from readon.play.rooms import debrief
from readon.play.rooms.debrief import CueTally, best_cut
from tests.support.rooms import Classroom, text_of


def play_by_feel(member, rng):
    view, bar = member.view(), rng.uniform(3, 7)
    while not view["over"]:
        article = view["article"]
        cue = (article["rates"] or [article["hint"]])[-1] + rng.gauss(0, 1.5)
        view = member.play(view, "read" if "read" in view["legal"] and cue >= bar else "skip")
    return view


def naive_cut(choices):
    """The lowest cue that, as a threshold, explains the most of these (cue, read)."""
    cuts = [*sorted({cue for cue, _ in choices}), 10**9]
    matches = [sum((cue >= cut) == read for cue, read in choices) for cut in cuts]
    cut = cuts[matches.index(max(matches))]
    return None if cut == 10**9 else cut, max(matches), len(choices)


@pytest.mark.parametrize("seed", range(100))
def test_the_best_cut_is_the_one_found_by_trying_all(seed):
    rng = Random(seed)
    choices = [(rng.randint(1, 6), rng.random() < 0.5) for _ in range(rng.randint(1, 20))]
    tallies = [
        CueTally(cue, choices.count((cue, True)), sum(each == cue for each, _ in choices))
        for cue in sorted({cue for cue, _ in choices})
    ]
    assert best_cut(tallies) == naive_cut(choices)


def test_each_step_says_what_the_traces_say(client, services):
    rng, room = Random(1), Classroom(client, *(f"Reader {letter}" for letter in "ABCDEFG"), "Idle")
    room.start()
    views = {member: play_by_feel(member, rng) for member in room.members[:-1]}
    room.host.press("/host/end", round=1)
    results = {member.name: member.result(view) for member, view in views.items()}
    traces = [m.get(f"/games/{view['id']}/trace").json()["moves"] for m, view in views.items()]
    articles, played = room.feed().articles, services.rooms.played.played(room.state(), 1)
    podium, spread, *stories, threshold, honours, standings = room.debrief()

    scores = sorted((result["score"] for result in results.values()), reverse=True)
    winners = [name for name, result in results.items() if result["score"] == scores[0]]
    assert debrief.podium(played)[0] == (1, scores[0], winners)
    assert "7 players took part, and 1 made no move" in podium
    one = results["Reader A"]
    assert f"scored {median(scores)} of a possible {one['optimum']}" in spread
    assert f"{sum(s > one['rivals']['coach'] for s in scores)} of 7 beat the coach" in spread

    def reads_of(at):
        met = [trace for trace in traces if any(move["article"] == at for move in trace)]
        return [sum(m["article"] == at and m["move"] == "read" for m in trace) for trace in met]

    def pairs_apart(at):
        return sum(min(a, 2) != min(b, 2) for a, b in combinations(reads_of(at), 2))

    divisive = sorted(range(24), key=lambda at: -pairs_apart(at))[:3]
    for at, text, story in zip(divisive, stories, debrief.divided_stories(played), strict=True):
        reads = reads_of(at)
        opened, stayed = sum(n > 0 for n in reads), sum(n > 1 for n in reads)
        assert articles[at].headline in text
        assert f"{opened} of {len(reads)} opened it, and {stayed} stayed" in text
        for camp in story.camps:
            assert camp.points == sum(articles[at].rates[: camp.reads])
            assert camp.names == [n for n in camp.names if results[n]["steps"][at] == camp.reads]
            assert camp.size == reads.count(camp.reads)

    free = [move for trace in traces for move in trace if move["chunks_read"] < move["length"]]
    opening = [(m["hint"], m["move"] == "read") for m in free if not m["chunks_read"]]
    staying = [
        (articles[m["article"]].rates[m["chunks_read"] - 1], m["move"] == "read")
        for m in free
        if m["chunks_read"]
    ]
    assert debrief.habit(played, opening=True).cut == naive_cut(opening)
    assert debrief.habit(played, opening=False).cut == naive_cut(staying)
    assert f"Open from hint {naive_cut(opening)[0]}" in threshold

    skilful = max(results, key=lambda name: results[name]["adjusted"])
    most_reads = max(sum(result["steps"]) for result in results.values())
    keen = [name for name in results if sum(results[name]["steps"]) >= most_reads / 2]
    lucky = max(keen, key=lambda name: results[name]["score"] - results[name]["adjusted"])
    assert f"The most skilful {skilful} " in honours
    assert f"The luckiest {lucky} " in honours
    assert f"1 {winners[0]} {scores[0]}" in standings

    sheet = {row["name"]: row for row in room.sheet("scores")}
    by_story = room.sheet("stories")
    for name, result in results.items():
        assert float(sheet[name]["adjusted"]) == pytest.approx(result["adjusted"], abs=1e-4)
        own = [row for row in by_story if row["name"] == name]
        assert [int(row["reads"]) for row in own] == result["steps"]
        assert (
            sum(int(row["points"]) for row in own) == int(sheet[name]["score"]) == result["score"]
        )
    assert (sheet["Idle"]["score"], sheet["Threshold"]["algorithm"]) == ("0", "1")


def test_readers_who_all_do_the_same_share_the_podium_and_divide_over_nothing(client):
    room = Classroom(client, "A", "B", "C", "D")
    room.start()
    for member in room.members:
        score = member.read(1)["score"]
    steps = room.debrief()
    assert f"A , B , C , D First, shared {score}" in steps[0]
    assert not any("divided" in step for step in steps)
    assert [row["rank"] for row in room.sheet("scores") if row["algorithm"] == "0"] == ["1"] * 4


def test_a_round_that_nobody_played_still_has_a_debrief(client):
    room = Classroom(client, "Ann")
    room.start()
    room.host.press("/host/end", round=1)
    first, last = room.debrief()
    assert "Nobody made a move" in first
    assert "Standings after 1 round" in last


def test_someone_who_gave_up_is_not_the_luckiest(client, services):
    room = Classroom(client, "Ann", "Quitter")
    room.start()
    ann, quitter = room.members
    score = ann.read(9)["score"]
    quitter.play(quitter.view(), "read")
    room.host.press("/host/end", round=1)
    played = services.rooms.played.played(room.state(), 1)
    luck = {"Ann": -20, "Quitter": 4}
    readers = [r._replace(played=replace(r.played, luck=luck[r.name])) for r in played.readers]
    lucky = debrief.luckiest(replace(played, readers=readers))
    assert (lucky.value, [reader.name for reader in lucky.readers]) == (-20, ["Ann"])
    assert f"On this one they gathered {score} ." in room.debrief()[-2]


def test_the_review_of_someone_cut_off_says_where_their_skill_went(client):
    room = Classroom(client, "Ann")
    room.start()
    [ann] = room.members
    game = ann.view()["id"]
    room.host.press("/host/end", round=1)
    review = text_of(ann.browse("GET", f"/games/{game}/review"))
    assert "Nothing to put right" not in review
    assert "reads that were still unspent" in review


def test_without_a_coach_no_reader_is_called_lucky(client):
    room = Classroom(client, "Ann", preset="bookmarks")
    room.start()
    room.members[0].read(2)
    assert "cannot judge moves under this round’s rules" in room.debrief()[-2]
    assert {row["luck"] for row in room.sheet("scores")} == {""}


def test_an_earlier_debrief_has_the_standings_of_its_day(client):
    room = Classroom(client, "Ann")
    scores = []
    for _ in range(2):
        room.start()
        scores.append(room.members[0].read(1)["score"])
    assert f"Ann {scores[0]}" in room.debrief(1)[-1]
    assert f"Ann {sum(scores)} +{scores[1]}" in room.debrief(2)[-1]
    totals = [int(row["total"]) for row in room.sheet("scores") if row["name"] == "Ann"]
    assert totals == [scores[0], sum(scores)]


def test_names_stay_text_on_the_screen_and_in_a_spreadsheet(client):
    room = Classroom(client, "=1+1", "<script>x</script>")
    room.start()
    for chunks, member in enumerate(room.members, start=1):
        member.read(chunks)
    for path in ("/host", "/host/players", *(f"/host/rounds/1/{step}" for step in range(1, 9))):
        assert "<script>x" not in room.host.page(path).text
    for sheet in ("scores", "stories"):
        assert {"'=1+1", "<script>x</script>"} < {row["name"] for row in room.sheet(sheet)}
