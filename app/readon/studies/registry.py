"""Studies and their versions. A version freezes at its first real participant."""

import re
import secrets
import threading
from collections.abc import Iterator
from contextlib import suppress
from copy import copy
from dataclasses import dataclass
from importlib.metadata import version as software_version
from typing import Literal

from cachetools import LRUCache

from readon.content.pictures import Picture
from readon.content.stories.library import Library, current_library, first_library
from readon.errors import InputError, NotFound, quoted
from readon.play.codes import new_code
from readon.play.services import Services
from readon.store.ownership import NameUnavailable
from readon.store.studies import versions as stored
from readon.store.studies.events import StudyAction
from readon.store.studies.versions import Version
from readon.store.studies.waves import count_finishers
from readon.store.tables import Study, StudyVersion
from readon.studies.design import Design, freeze_materials, load_design
from readon.studies.design.allotting import REPEAT_KEY, shortage
from readon.studies.design.institution import logo_from, missing_logo
from readon.studies.design.loading import study_text
from readon.studies.design.materials import adds_only_ids, hash_of_materials, thaw
from readon.studies.design.variants import check_variants
from readon.studies.design.waves import EarlierWave, check_wave, wave_warnings
from readon.studies.researchers.log import record_action

_CACHED_VERSIONS = 32

Change = Literal["new_study", "new_draft", "new_version", "none"]


@dataclass(frozen=True)
class StudyInfo:
    study: Study
    version: Version
    design: Design
    materials: bytes
    source: str

    @property
    def library(self) -> Library:
        """Fixed when the study was made, so that no upgrade changes what it deals."""
        topics = self.study.topics
        return first_library() if topics is None else Library(tuple(topics.split()))


class Studies:
    def __init__(self, services: Services) -> None:
        self._services, self._database = services, services.database
        self._contents: LRUCache[int, tuple[Design, bytes, str]] = LRUCache(_CACHED_VERSIONS)
        self._last_read: LRUCache[str, StudyInfo] = LRUCache(_CACHED_VERSIONS)
        self._lock = threading.Lock()
        self._last_read_lock = threading.Lock()  # The event loop takes it, so it is held briefly.
        self._researcher_id: int | None = None

    def seen_by(self, researcher_id: int) -> "Studies":
        """As if there were only the studies and collections that are open to this researcher."""
        view = copy(self)
        view._services = self._services.seen_by(researcher_id)  # noqa: SLF001
        view._researcher_id = researcher_id  # noqa: SLF001
        return view

    def record(self, study: Study, action: StudyAction, detail: str = "") -> None:
        """Add a line to its log, in the name of the researcher or else of the command line."""
        now_ms = self._services.clock()
        record_action(self._database, study.id, now_ms, self._researcher_id, action, detail)

    def create(self, source: bytes | str, logo: bytes | None = None) -> StudyInfo:
        """Add a study, or edit the one with this slug: a draft is replaced, a frozen one kept."""
        design = load_design(source)
        materials, now_ms = self.materials_for(design), self._services.clock()
        picture = self.logo_for(design, logo)
        study = Study(
            slug=design.slug,
            seed=secrets.randbits(62),
            identity_key=new_code(),
            preview_key=new_code(),
            pilot_key=new_code(),
            topics=self._topics_for(design),
            created_ms=now_ms,
        )
        version = StudyVersion(
            study_id=0,  # It and the number are given when the version is saved.
            number=0,
            hash=design.hash,
            source=study_text(source),
            materials=materials,
            materials_hash=hash_of_materials(materials),
            logo=picture.data if picture else None,
            logo_hash=picture.key if picture else None,
            dropout_ms=design.dropout_minutes * 60_000,
            follows=design.follows,
            software=software_version("readon"),
            created_ms=now_ms,
        )
        self._services.collections.mark_in_study(thaw(materials))
        try:
            stored.save_version(
                self._database,
                study,
                version,
                lambda old: _admit_alike(load_design(old, stored=True), design),
                self._researcher_id,
            )
        except NameUnavailable:  # They now know that the name is in use, so its owner is told.
            if taken := stored.find_study(self._database, design.slug):
                self.record(taken[0], StudyAction.TRIED_NAME)
            raise
        return self.get(design.slug)

    def _topics_for(self, design: Design) -> str | None:
        """A later wave goes on with the stories and tells of the wave before."""
        if design.follows:
            return self.get(design.follows).study.topics
        return " ".join(current_library().topic_names)

    def change_by(self, source: bytes | str, logo: bytes | None = None) -> Change:
        """What `create` would do with this file. Stores nothing."""
        design = load_design(source)
        materials, picture = self.materials_for(design), self.logo_for(design, logo)
        try:
            current = self.get(design.slug)
        except NotFound:
            return "new_study"
        same = (current.version.hash, current.materials) == (design.hash, materials)
        same = same and current.version.logo_hash == (picture.key if picture else None)
        if same and _admit_alike(current.design, design):
            return "none"
        return "new_draft" if current.version.frozen_ms is None else "new_version"

    def materials_for(self, design: Design) -> bytes:
        """Its collections as they stand, and the study's own copy of one that has been removed.

        Raises InputError if the design does not fit them, or the waves that it follows.
        """
        earlier, materials = self._waves_before(design), self._collections_for(design)
        if earlier:
            check_wave(design, materials, earlier)
        return materials

    def wave_warnings_for(self, design: Design) -> list[str]:
        if design.follows is None:
            return []
        try:
            before = self.get(design.follows)
        except NotFound:  # Only the later wave is shared with this researcher.
            return []
        with self._database.read_connection() as connection:
            counts = count_finishers(connection, before.study.id)
        return list(wave_warnings(design, before.design, *counts))

    def _waves_before(self, design: Design) -> list[EarlierWave]:
        """The latest first."""
        waves, slug = list[EarlierWave](), design.follows
        while slug:
            if slug in (design.slug, *(wave.design.slug for wave in waves)):
                raise InputError(f"follows: {design.follows} itself comes after {slug}")
            try:
                info = self.get(slug)
            except NotFound:
                shared = ", or have it shared with you" if self._researcher_id else ""
                raise InputError(
                    f"follows: there is no study called {quoted(slug)}; "
                    f"create that one first{shared}"
                ) from None
            waves.append(EarlierWave(info.design, info.materials))
            slug = info.design.follows
        return waves

    def _collections_for(self, design: Design) -> bytes:
        materials = freeze_materials(
            design, self._services.collections, self._snapshots(design.slug)
        )
        if not materials:
            return materials
        try:
            current = self.get(design.slug)
        except NotFound:
            current = None
        unedited = current and current.version.hash == design.hash
        if current and unedited and adds_only_ids(materials, current.materials):
            return current.materials  # An upgrade is no reason to split a running study's sample.
        check_variants(design, materials)
        tolerated = current and not design.item_factors and _repeats_unasked(current)
        if not (design.rounds.repeat_articles or tolerated) and (
            why := shortage(design, materials)
        ):
            raise InputError(
                f"collection: {why}; import more, play fewer, or let people meet an "
                f"article twice with {REPEAT_KEY}"
            )
        return materials

    def logo_for(self, design: Design, given: bytes | None) -> Picture | None:
        """From the file that is given, or else the study's own copy of the one with that name."""
        if design.logo is None:
            return None
        if given is None:
            with suppress(NotFound):
                current = self.get(design.slug)
                if current.design.logo == design.logo:
                    given = self.logo(design.slug, current.version.logo_hash or "")
        if given is None:
            raise missing_logo(design.logo)
        return logo_from(design.logo, given)

    def logo(self, slug: str, logo_hash: str) -> bytes | None:
        """The PNG of any of the study's versions."""
        plausible = re.fullmatch(r"[\w-]{1,200}/[0-9a-f]+", f"{slug}/{logo_hash}", re.ASCII)
        return stored.find_logo(self._database, slug, logo_hash) if plausible else None

    def last_read(self, slug: str) -> StudyInfo | None:
        """As this process last saw it, for a page that must do without the database."""
        with self._last_read_lock:
            return self._last_read.get(slug)

    def _snapshots(self, slug: str) -> Iterator[bytes]:
        """Newest first."""
        if found := stored.find_study(self._database, slug, None, self._researcher_id):
            for version in reversed(stored.versions_of(self._database, found[0].id)):
                if contents := stored.version_contents(self._database, version.id):
                    yield contents[1]

    def get(self, slug: str, version_id: int | None = None) -> StudyInfo:
        """With the current version, or with the one that a participant began on."""
        plausible = re.fullmatch(r"[\w-]{1,200}", slug, re.ASCII)
        viewer = self._researcher_id
        found = stored.find_study(self._database, slug, version_id, viewer) if plausible else None
        if found is None:
            raise NotFound(f"There is no study called {quoted(slug)}.")
        study, version = found
        with self._lock:
            contents = self._contents.get(version.id)
            if contents is None and (row := stored.version_contents(self._database, version.id)):
                source, materials = row
                contents = self._contents[version.id] = (
                    load_design(source, stored=True),
                    materials,
                    source,
                )
        with self._last_read_lock:
            if contents and (version_id is None or slug not in self._last_read):
                self._last_read[slug] = StudyInfo(study, version, *contents)
        # Without contents, the draft was replaced just now.
        return StudyInfo(study, version, *contents) if contents else self.get(slug, version_id)

    def slugs(self) -> list[str]:
        """Newest first."""
        return stored.study_slugs(self._database, self._researcher_id)

    def versions(self, info: StudyInfo) -> list[Version]:
        """Oldest first, with the replaced drafts that someone played."""
        return stored.versions_of(self._database, info.study.id)

    def set_status(self, slug: str, status: str) -> StudyInfo:
        """Only an open study takes new real participants."""
        if status not in ("open", "paused", "closed"):
            raise InputError(f"the status is {quoted(status)}; choose from open, paused, closed")
        id, now_ms = self.get(slug).study.id, self._services.clock()
        stored.set_study_status(self._database, id, status, now_ms, self._researcher_id)
        return self.get(slug)


def _repeats_unasked(info: StudyInfo) -> bool:
    """A study that was stored before this was refused can still be edited."""
    return not info.design.rounds.repeat_articles and bool(shortage(info.design, info.materials))


def _admit_alike(one: Design, other: Design) -> bool:
    """An empty lab section opens the lab link, and leaves the hash as it is."""
    return one.platforms.lab_is_open == other.platforms.lab_is_open
