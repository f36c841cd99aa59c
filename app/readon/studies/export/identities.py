"""The key file. It holds platform ids, so it is never part of the data set."""

import json

from readon.store.engine.database import Database
from readon.store.studies.export import snapshot_of
from readon.studies.export.designs import designs_of
from readon.studies.export.sheets import Sheet, text_columns
from readon.studies.flow.pay import bonus_owed

_KEY_COLUMNS = text_columns(
    "participant", "kind", "status", "platform", "platform_id", "parameters", "bonus"
)


def key_file(
    database: Database, slug: str, *, excel: bool = False, now_ms: int | None = None
) -> bytes:
    """A CSV file that ties pseudonyms to platform ids, for those whose ids are still stored."""
    with snapshot_of(database, slug, now_ms=now_ms) as snapshot:
        identities, designs = snapshot.identities(), designs_of(snapshot.versions())
        owed = {
            person.id: bonus_owed(snapshot.connection, designs[person.version_id].design, person)
            for person, _ in identities
        }
    sheet = Sheet(_KEY_COLUMNS, excel)
    return sheet.header() + sheet.encode(
        {
            "participant": person.code,
            "kind": person.kind,
            "status": person.status,
            "platform": person.platform,
            "platform_id": identity.external_id,
            "parameters": json.dumps(identity.parameters, ensure_ascii=False),
            "bonus": owed[person.id],
        }
        for person, identity in identities
    )
