"""Records the public surface of a release, which test_surface.py then holds.

    python -m tests.release.record NAME

It describes the `readon` that Python imports, so run it at the released commit, or put that
commit's app/ on PYTHONPATH. It writes surfaces/NAME.txt. A recorded file is never edited.
"""

import argparse
from itertools import chain
from pathlib import Path
from tempfile import TemporaryDirectory

import readon
from readon.settings import Settings
from tests.release.commands import command_facts, setting_facts
from tests.release.facts import SURFACES
from tests.release.names import python_facts
from tests.release.routes import hand_read_facts, route_facts
from tests.release.site import Site, commands, create_app, export_facts, study_facts

# By the first word of their facts.
PARTS = {
    "command": lambda site: command_facts(commands),
    "export": export_facts,
    "http": lambda site: chain(route_facts(create_app()), hand_read_facts()),
    "python": lambda site: python_facts(),
    "setting": lambda site: setting_facts(Settings),
    "study": study_facts,
}


def main():
    parser = argparse.ArgumentParser(description="Record the public surface of a release.")
    parser.add_argument("name", help="the release's version or commit")
    file = SURFACES / f"{parser.parse_args().name}.txt"
    if file.exists():
        parser.error(f"{file.name} is already recorded")
    with TemporaryDirectory() as folder:
        site = Site(Path(folder))
        facts = sorted({fact for part in PARTS.values() for fact in part(site)})
    file.write_text("".join(f"{fact}\n" for fact in facts), encoding="utf-8")
    print(f"Wrote {len(facts):,} facts about {Path(readon.__file__).parent} to {file}.")


if __name__ == "__main__":
    main()
