"""A study's data as tidy CSV in the Psych-DS layout. `columns` is the codebook."""

from readon.studies.export.bonuses import BonusList, bonus_lines, bonus_lists
from readon.studies.export.delivery import Exported, export_study, export_zip
from readon.studies.export.identities import key_file

__all__ = [
    "BonusList",
    "Exported",
    "bonus_lines",
    "bonus_lists",
    "export_study",
    "export_zip",
    "key_file",
]
