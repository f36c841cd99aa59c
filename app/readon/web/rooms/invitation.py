"""How the big screen invites people in: an address to type, and a QR code."""

from ipaddress import ip_address
from typing import NamedTuple

from markupsafe import Markup
from starlette.datastructures import URL
from starlette.requests import Request

from readon.store.tables import Room


class RoomInvitation(NamedTuple):
    to_type: str  # Without its scheme.
    link: str
    is_local: bool  # No phone can reach it.

    @property
    def qr_code(self) -> Markup:
        """Black on white in either theme, since not every camera reads the reverse."""
        import segno  # Late: most servers never show one.

        code = segno.make(self.link, error="m", micro=False)
        title = "A QR code that leads into this room"
        return Markup(code.svg_inline(omitsize=True, light="#fff", title=title, svgclass="qr"))


def invitation_to(request: Request, room: Room) -> RoomInvitation:
    """The public address comes first: the host may have come by another."""
    site = (request.app.state.services.settings.public_url or str(request.base_url)).rstrip("/")
    link = f"{site}/rooms/{room.code}?key={room.key}"
    return RoomInvitation(f"{site.partition('://')[2]}/join", link, _is_local(URL(site).hostname))


def _is_local(host: str | None) -> bool:
    try:
        address = ip_address(host or "")
    except ValueError:
        return host == "localhost"
    return address.is_loopback or address.is_unspecified
