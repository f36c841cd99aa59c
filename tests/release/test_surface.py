"""Whatever a release offered is still there. facts.py has the rules; record.py adds one."""

import pytest

from tests.release.facts import SURFACES, breaks
from tests.release.record import PARTS
from tests.release.site import Site


@pytest.mark.parametrize("part", PARTS)
def test_every_release_is_still_served(part, tmp_path):
    present = set(PARTS[part](Site(tmp_path)))
    releases = sorted(SURFACES.glob("*.txt"))
    assert releases
    for release in releases:
        lines = release.read_text(encoding="utf-8").splitlines()
        released = {fact for fact in lines if fact.partition(" ")[0] == part}
        assert released
        if broken := breaks(released, present):
            pytest.fail("\n".join([f"This breaks release {release.stem}:", *broken]), pytrace=False)
