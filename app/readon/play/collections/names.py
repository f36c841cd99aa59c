"""What a collection may be called."""

from unicodedata import category, normalize

from readon.errors import InputError, quoted

MAX_NAME_CHARACTERS = 80


def collection_name(typed: str) -> str:
    """The name as it is stored."""
    name = normalize("NFC", " ".join(typed.split()))
    if not 0 < len(name) <= MAX_NAME_CHARACTERS or any(category(c) in ("Cc", "Cs") for c in name):
        raise InputError(
            f"a collection's name must be 1 to {MAX_NAME_CHARACTERS} printable characters, "
            f"not {quoted(typed)}"
        )
    return name
