"""Kinds of column that several tables use."""

from enum import StrEnum

from sqlalchemy import String, TypeDecorator


class EnumText(TypeDecorator[StrEnum]):
    """Plain text in the database, so that a new member needs no migration."""

    impl = String
    cache_ok = True

    def __init__(self, kind: type[StrEnum]) -> None:
        super().__init__()
        self.kind = kind

    def process_result_value(self, value: str | None, dialect: object) -> StrEnum | None:
        return None if value is None else self.kind(value)
