"""What a route needs from its request. Plain calls: dependency injection slows the move path."""

from types import SimpleNamespace

from fastapi import Request

from readon.play.services import Services
from readon.studies.flow import Flow
from readon.studies.registry import Studies

_NARROWED = "readon.narrowed"


def narrow_to(request: Request, researcher_id: int) -> None:
    """For the rest of this request, only what is open to this researcher exists."""
    state = request.app.state
    request.scope[_NARROWED] = SimpleNamespace(
        services=state.services.seen_by(researcher_id), studies=state.studies.seen_by(researcher_id)
    )


def services(request: Request) -> Services:
    found: Services = request.scope.get(_NARROWED, request.app.state).services
    return found


def flow(request: Request) -> Flow:
    found: Flow = request.app.state.flow
    return found


def studies(request: Request) -> Studies:
    found: Studies = request.scope.get(_NARROWED, request.app.state).studies
    return found
