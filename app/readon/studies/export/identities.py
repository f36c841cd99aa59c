"""The key file. It holds platform ids, so it is never part of the data set."""

import json

from readon.store.engine.database import Database
from readon.store.studies.export import snapshot_of
from readon.studies.export.sheets import Sheet, text_columns

_KEY_COLUMNS = text_columns(
    "participant", "kind", "status", "platform", "platform_id", "parameters", "bonus"
)


def key_file(
    database: Database, slug: str, *, excel: bool = False, now_ms: int | None = None
) -> bytes:
    """A CSV file that ties pseudonyms to platform ids, for those whose ids are still stored."""
    with snapshot_of(database, slug, now_ms=now_ms) as snapshot:
        identities = snapshot.identities()
    sheet = Sheet(_KEY_COLUMNS, excel)
    return sheet.header() + sheet.encode(
        {
            "participant": person.code,
            "kind": person.kind,
            "status": person.status,
            "platform": person.platform,
            "platform_id": identity.external_id,
            "parameters": json.dumps(identity.parameters, ensure_ascii=False),
            "bonus": person.bonus,
        }
        for person, identity in identities
    )
