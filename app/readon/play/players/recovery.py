"""Recovery codes. A code unlocks the player's token, so every device holds the same one."""

import hashlib
import secrets
import unicodedata

from readon.errors import InputError

_ALPHABET = "0123456789ABCDEFGHJKMNPQRSTVWXYZ"  # Crockford's: no I, L, O or U.
_LENGTH, _GROUP = 28, 4  # 140 bits.
_MISREAD = str.maketrans("ILO", "110")
_MAX_TYPED = 200


def new_code() -> str:
    groups = (
        "".join(secrets.choice(_ALPHABET) for _ in range(_GROUP)) for _ in range(_LENGTH // _GROUP)
    )
    return "-".join(groups)


def code_hash(code: str) -> str:
    return hashlib.sha256(b"find/" + _plain(code)).hexdigest()


def toggle_lock(code: str, secret: bytes) -> bytes:
    """Lock a token, or unlock it. Each code locks one token once, so it serves as a pad."""
    pad = hashlib.shake_256(b"lock/" + _plain(code)).digest(len(secret))
    return bytes(a ^ b for a, b in zip(secret, pad, strict=True))


def _plain(code: str) -> bytes:
    typed = unicodedata.normalize("NFKC", code[:_MAX_TYPED]).upper().translate(_MISREAD)
    plain = "".join(filter(str.isalnum, typed))
    if len(plain) != _LENGTH or len(code) > _MAX_TYPED:
        raise InputError(f"A recovery code has {_LENGTH} letters and digits, in groups of four.")
    return plain.encode()
