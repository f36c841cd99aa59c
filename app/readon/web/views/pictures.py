"""A picture as a reply."""

from starlette.responses import Response

from readon.content.pictures import Picture

PICTURE_TYPE = "image/jpeg"
# No ETag: two participants could compare it to learn whether they were shown the same.
_HEADERS = {
    "Cache-Control": "private, max-age=3600",
    "Vary": "Cookie, Authorization",
    "Cross-Origin-Resource-Policy": "same-origin",
}


def picture_response(picture: Picture) -> Response:
    return Response(picture.data, media_type=PICTURE_TYPE, headers=_HEADERS)
