"""Every place that lists the rules follows the one table."""

import json
import re
from html import unescape

import pytest

from readon.game import rules as rules_module
from readon.game.rule_values import OneOf, OnOff
from readon.game.rules import RULE_NAMES, RULES, Rules, dump_rules, parse_rules, rules_key
from readon.studies.design import load_design
from readon.studies.export.columns import columns_of
from readon.web.views.editions import rule_names
from tests.support.studies import study_toml

OFFERED = [name for name, rule in RULES.items() if rule.label]


def turned_on(name):
    values = RULES[name].values
    if isinstance(values, OnOff):
        return True
    return next(iter(values.labels)) if isinstance(values, OneOf) else values.most


def test_the_api_describes_and_takes_every_rule(client):
    schemas = client.get("/openapi.json").json()["components"]["schemas"]
    assert set(schemas["GameView"]["properties"]["rules"]["properties"]) == set(RULE_NAMES)
    token = client.post("/api/players", json={}).json()["token"]
    for name in RULES:
        wanted = {"rules": {name: turned_on(name)}}
        view = client.post("/api/games", json=wanted, headers={"Authorization": f"Bearer {token}"})
        assert view.json()["rules"][name] == turned_on(name)


def test_mix_your_own_offers_and_starts_every_rule_with_a_label(client):
    form = unescape(client.get("/editions").text.partition('id="mix"')[2])
    for name in OFFERED:
        value = turned_on(name)
        assert RULES[name].label in form
        assert (f'name="rule" value="{name}"' if value is True else f'name="{name}"') in form
        sent = {"edition": "preset:standard"} | ({"rule": name} if value is True else {name: value})
        page = client.post("/games", data=sent, follow_redirects=True)
        assert page.status_code == 200
        game_id = re.search(r"/games/([^/#]+)", str(page.url))[1]
        bearer = {"Authorization": f"Bearer {next(iter(client.cookies.values()))}"}
        assert client.get(f"/api/games/{game_id}", headers=bearer).json()["rules"][name] == value
        assert rule_names(parse_rules({name: value})) != rule_names(Rules())


@pytest.mark.parametrize("name", RULES)
def test_a_study_sets_and_exports_the_rule(name):
    value = turned_on(name)
    design = load_design(study_toml(base=f"rules.{name} = {json.dumps(value)}"))
    assert getattr(design.cells[0].condition.rules, name) == value
    kinds = {column.name: column.kind for column in columns_of([], [])["games"]}
    assert kinds[f"rule_{name}"] == RULES[name].values.type


def test_a_rule_added_later_leaves_the_key_of_stored_rules_alone(monkeypatch):
    stored = dump_rules(Rules(tells=True))
    released = {name: stored[name] for name in RULE_NAMES[:14]}
    monkeypatch.setitem(rules_module._DEFAULTS, "later", False)
    assert rules_key(stored | {"later": False}) == json.dumps(released, sort_keys=True)
    assert rules_key(stored | {"later": True}) != rules_key(stored)
