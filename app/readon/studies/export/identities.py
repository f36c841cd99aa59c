"""The two files that hold platform ids. Neither is ever part of the data set."""

import json
from decimal import Decimal

from readon.store.engine.database import Database
from readon.store.studies.export import snapshot_of
from readon.store.studies.kinds import ParticipantKind
from readon.studies.export.sheets import Sheet, text_columns

_KEY_COLUMNS = text_columns(
    "participant", "kind", "status", "platform", "platform_id", "parameters", "bonus"
)


def key_file(database: Database, slug: str, *, excel: bool = False) -> bytes:
    """A CSV file that ties pseudonyms to platform ids, for those whose ids are still stored."""
    with snapshot_of(database, slug) as snapshot:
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


def bonus_lines(database: Database, slug: str, *, pilots: bool = False) -> list[str]:
    """Prolific's bulk format: `id,amount`, with no header and no amounts of zero.

    Pilots are recruited under another Prolific study, so they have a list of their own.
    """
    with snapshot_of(database, slug) as snapshot:
        identities = snapshot.identities()
    wanted = ("prolific", ParticipantKind.PILOT if pilots else ParticipantKind.REAL)
    return [
        f"{identity.external_id},{amount}"
        for person, identity in identities
        if (person.platform, person.kind) == wanted
        and (amount := Decimal(person.bonus or 0).quantize(Decimal("0.01"))) > 0
    ]
