"""Numbers as the pages print them."""


def rounded(number: float) -> str:
    """Exact down to hundredths, which a skim pays. An average such as 11.963 gives "12.0"."""
    if type(number) is int:
        return f"{number:,}"
    places = next((n for n in range(3) if abs(number - round(number, n)) < 1e-9), 1)
    return f"{float(number):,.{places}f}"


def counted(number: float, singular: str, plural: str | None = None) -> str:
    """A number with its noun: "1 story", "2 stories"."""
    digits = rounded(number)
    return f"{digits} {singular if digits == '1' else plural or singular + 's'}"
