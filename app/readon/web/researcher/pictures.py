"""The pictures of a researcher's collections and studies."""

from fastapi import Request, Response

from readon.web.deps import services
from readon.web.researcher.access import private_router
from readon.web.server.policy import Policy
from readon.web.views.pictures import picture_response

router = private_router()


@router.get("/pictures/{key}")
@Policy(compressed=False)  # A page of them would overflow the slow lane.
def show_picture(request: Request, key: str) -> Response:
    return picture_response(services(request).collections.picture(key))
