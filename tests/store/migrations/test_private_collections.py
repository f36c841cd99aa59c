from contextlib import closing

from readon.play.services import Services
from readon.settings import Settings
from readon.studies.design import freeze_materials
from readon.studies.design.materials import hash_of_materials
from readon.studies.registry import Studies
from tests.support.collections import feed, read
from tests.support.databases import sql
from tests.support.formats import DUMPS, load_dump
from tests.support.studies import SLUG
from tests.support.study_files import design_with


def test_a_collection_that_a_stored_study_uses_becomes_private(tmp_path):
    with closing(Services(Settings(db=str(tmp_path / "new.db")))) as services:
        services.collections.add("notices", read(feed(range(3)), "f.xml"))
        design = design_with('[base]\ncollection = "notices"\narticles = 3')
        materials = freeze_materials(design, services.collections)
    [released] = (dump for dump in DUMPS if dump.stem == "format-0011")
    db = load_dump(released, tmp_path / "old.db")
    sql(db, f"UPDATE study_version SET materials = x'{materials.hex()}'")
    with closing(Services(Settings(db=str(db)))) as services:
        assert [(c.name, c.private) for c in services.collections.list()] == [("notices", True)]
        assert Studies(services).get(SLUG).version.materials_hash == hash_of_materials(materials)
