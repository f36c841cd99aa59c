"""A study's exported participants, read from a running app's database."""

import csv
import io

from readon.store.studies.export import snapshot_of
from readon.studies.export.dataset import Dataset, Options


def participants_of(client, slug, public=False):
    services = client.app.state.services
    with snapshot_of(services.database, slug, True, services.clock()) as snapshot:
        dataset = Dataset(snapshot, Options(simulated=True, public=public, excel=False))
        files = {name: b"".join(pieces) for name, pieces in dataset.files()}
    [table] = (data for name, data in files.items() if "-participants_" in name)
    return list(csv.DictReader(io.StringIO(table.decode())))
