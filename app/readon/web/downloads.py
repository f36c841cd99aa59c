"""Downloads, for the pages and the API alike."""

from fastapi import Request
from fastapi.responses import StreamingResponse

from readon.web.deps import services


def attachment(name: str) -> dict[str, str]:
    return {"Content-Disposition": f'attachment; filename="{name}"', "Cache-Control": "no-store"}


def export_response(request: Request, token: str | None) -> StreamingResponse:
    pieces = services(request).accounts.export(token)
    return StreamingResponse(
        pieces, headers=attachment("readon-data.json"), media_type="application/json"
    )
