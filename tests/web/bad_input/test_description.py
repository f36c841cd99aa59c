"""Schemathesis against /openapi.json. READON_FUZZ_SECONDS makes a longer run, with a new seed."""

import os
import subprocess
import sys

import pytest

from tests.support.busy_site import fill
from tests.support.server import Server

pytestmark = pytest.mark.databases("sqlite", "postgres")

SHORT_RUN = ["--phases", "examples,fuzzing", "--max-examples", "20", "--seed", "1"]
CHECKS = (
    "not_a_server_error,status_code_conformance,content_type_conformance,"
    "response_headers_conformance,response_schema_conformance,negative_data_rejection"
)
# Most requests name a real game, board or room; the rest have generated names.
CONFIG = """
[checks.negative_data_rejection]
expected-statuses = ["4xx"]

[dictionaries]
games.values = ["{site.running}", "{site.finished}", "{site.daily_game}"]
boards.values = ["daily", "skill-standard", "daily-bots"]
days.values = ["{site.day}"]
seqs.values = [0, 1, 2]
codes.values = ["{site.recovery_code}"]
rivals.values = ["reduction"]
rooms.values = ["{site.racing_room.code}", "{site.debriefed_room.code}", "{site.api_lobby.code}"]
rounds.values = [1, 2]

[parameters]
"path.id" = {{ dictionary = "games", probability = 0.8 }}
"path.name" = {{ dictionary = "boards", probability = 0.8 }}
"path.code" = {{ dictionary = "rooms", probability = 0.9 }}
"path.number" = {{ dictionary = "rounds", probability = 0.5 }}
"query.day" = {{ dictionary = "days", probability = 0.5 }}
"body.seq" = {{ dictionary = "seqs", probability = 0.7 }}
"body.code" = {{ dictionary = "codes", probability = 0.1 }}
"body.name" = {{ dictionary = "rivals", probability = 0.2 }}

# It would end the player whose token all other requests use.
[[operations]]
include-name = "DELETE /api/players/me"
parameters = {{ "query.confirm" = "false" }}

[[operations]]
include-name = "POST /api/players/recover"
headers = {{ Authorization = "Bearer nobody" }}
"""


def test_the_api_keeps_to_its_description(db, tmp_path):
    site = fill(db)
    (tmp_path / "schemathesis.toml").write_text(CONFIG.format(site=site))
    seconds = os.environ.get("READON_FUZZ_SECONDS")
    with Server(db) as server:
        command = [sys.executable, "-m", "schemathesis.cli", "run", f"{server.url}/openapi.json"]
        command += ["--header", f"Authorization: Bearer {site.token}", "--checks", CHECKS]
        command += ["--max-time", seconds] if seconds else SHORT_RUN
        command += ["--suppress-health-check", "all", "--no-shrink", "--no-color"]
        environment = os.environ | {"NO_PROXY": "*"}
        run = subprocess.run(command, cwd=tmp_path, env=environment, capture_output=True, text=True)
    print(run.stdout, run.stderr)
    assert run.returncode == 0
    assert "traceback" not in server.log.read_text().lower()
