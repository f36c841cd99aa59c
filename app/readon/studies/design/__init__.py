"""A study's design: the file, its checks, and the rounds that it deals. See docs/study-file.md."""

from readon.studies.design.cells import Cell, Group, Round
from readon.studies.design.checking import CellCheck, DesignCheck, GroupCheck, check_design
from readon.studies.design.conditions import Condition, Factor
from readon.studies.design.loading import MAX_STUDY_BYTES, example_toml, load_design
from readon.studies.design.materials import freeze_materials
from readon.studies.design.payment import RoundResult
from readon.studies.design.questions import StudyQuestion
from readon.studies.design.rounds import DealtRound, RecallQuestion, deal_round, pick_recall
from readon.studies.design.study import Design, bonus

__all__ = [
    "MAX_STUDY_BYTES",
    "Cell",
    "CellCheck",
    "Condition",
    "DealtRound",
    "Design",
    "DesignCheck",
    "Factor",
    "Group",
    "GroupCheck",
    "RecallQuestion",
    "Round",
    "RoundResult",
    "StudyQuestion",
    "bonus",
    "check_design",
    "deal_round",
    "example_toml",
    "freeze_materials",
    "load_design",
    "pick_recall",
]
