"""A collection's daily has the fictional one's addresses, with its name in the query."""

from urllib.parse import quote


def of_daily(address: str, collection: str | None) -> str:
    if collection is None:
        return address
    return f"{address}{'&' if '?' in address else '?'}collection={quote(collection, safe='')}"
