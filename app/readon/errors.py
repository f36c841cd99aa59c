"""Errors whose message is one line, written for the person who caused them."""


class InputError(ValueError):
    """Something given to us cannot be used. The message names the cause and the place."""


class TooLarge(InputError):
    """Input is past a stated limit of size."""


class NotFound(LookupError):
    """There is no such thing, or it is someone else's."""


class UnknownPlayer(PermissionError):
    """The token is missing or belongs to no player."""


class NotAllowed(PermissionError):
    """The caller knows that the thing exists, and may not do this to it."""


class NotNow(RuntimeError):
    """It does not fit things as they stand."""


class TooOften(RuntimeError):
    def __init__(self, message: str, wait_s: int) -> None:
        super().__init__(message)
        self.wait_s = wait_s


class Unavailable(RuntimeError):
    """The work was not done, and trying again later is safe."""


def quoted(value: object, limit: int = 40) -> str:
    """Show someone's value inside a message: on one line, and never at full length."""
    text = repr(value)
    return text if len(text) <= limit else text[: limit - 1] + "…"
