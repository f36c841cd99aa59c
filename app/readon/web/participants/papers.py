"""What a study hands out beside its steps: its logo, and a copy of someone's consent."""

from base64 import b64encode

from fastapi import Request, Response

from readon.errors import NotFound
from readon.language import _, current_language
from readon.play.clock import as_datetime
from readon.web.deps import studies
from readon.web.participants import visit
from readon.web.views.rendering import render

router = visit.participant_router()


@router.get("/logo/{key}")
def show_logo(request: Request, slug: str, key: str) -> Response:
    logo = studies(request).logo(slug, key)
    if logo is None:
        raise NotFound(_("This study has no such logo."))
    headers = {"Cache-Control": "public, max-age=31536000, immutable"}
    return Response(logo, media_type="image/png", headers=headers)


@router.get("/consent-copy")
def save_consent(request: Request) -> Response:
    """One file that needs no other, so that it still opens when the study is long gone."""
    place = visit.own_place(request)
    person, info = place.person, place.info
    logo = studies(request).logo(person.slug, info.version.logo_hash or "")
    response = render(
        request,
        "study/consent_copy.html",
        design=place.design,
        person=person,
        agreed=f"{current_language().date_and_time(as_datetime(person.consent_ms))} UTC",
        logo=logo and b64encode(logo).decode(),
    )
    name = f"consent-{person.slug}-{person.code}.html"
    response.headers["Content-Disposition"] = f'attachment; filename="{name}"'
    return response
