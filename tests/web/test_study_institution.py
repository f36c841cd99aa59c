import io
import re

import pytest
from PIL import Image

from readon.errors import InputError
from readon.web.views.markdown import markdown_html
from tests.studies.flow.test_screener import FAILING, PASSING, screened_toml
from tests.support.studies import SLUG, study_toml
from tests.support.study_files import design_with
from tests.support.study_visitor import HOME, PROLIFIC, Visitor

FOOTER = '[[footer]]\ntext = "Imprint <1>"\nurl = "https://example.org/imprint"\n'
TOP = 'logo = "logo.png"\nlogo_alt = "The university"\nmarkdown = true\n'
BRANDED = TOP + study_toml(extra=FOOTER).replace("We record your", "We **record** your")


def logo_file(colour="navy"):
    image = Image.new("RGBA", (60, 20))
    image.paste(colour, (10, 5, 50, 15))
    image.save(file := io.BytesIO(), "PNG")
    return file.getvalue()


def opened(client, source, logo=None):
    studies = client.app.state.studies
    studies.create(source, logo)
    studies.set_status(SLUG, "open")
    return studies


def test_every_page_has_the_logo_and_the_footer(client):
    opened(client, BRANDED, logo_file())
    visitor = Visitor(client)
    pages = [visitor.get(HOME + rest).text for rest in ("/nothing", "/step", "?pilot=x", "")]
    assert "We <strong>record</strong> your" in pages[-1]
    pages += [visitor.join().text, visitor.carry_on("game").text, visitor.carry_on().text]
    for page in pages:
        assert 'alt="The university"' in page
        assert re.search('example.org/imprint" target="_blank".*Imprint &lt;1&gt;', page)
    logo = Image.open(io.BytesIO(client.get(visitor.find('class="logo" src="(.*?)"')).content))
    assert (logo.getpixel((0, 0))[3], logo.getpixel((30, 10))) == (0, (0, 0, 128, 255))


def test_a_logo_is_kept_through_an_edit_and_another_makes_a_version(client):
    with pytest.raises(InputError, match="logo: there is no file"):
        opened(client, BRANDED)
    studies = opened(client, BRANDED, logo_file())
    first = studies.get(SLUG).version.logo_hash
    Visitor(client).join()
    assert studies.change_by(BRANDED) == studies.change_by(BRANDED, logo_file()) == "none"
    assert studies.create(BRANDED.replace("A small", "A")).version.logo_hash == first
    changed = studies.create(BRANDED.replace("A small", "A"), logo_file("white")).version.logo_hash
    pale = Image.open(io.BytesIO(studies.logo(SLUG, changed)))
    assert (pale.getpixel((0, 0)), pale.getpixel((30, 10))) == ((34, 34, 34), (255, 255, 255))


def test_the_saved_consent_is_the_version_that_was_agreed_to(client):
    studies = opened(client, BRANDED, logo_file())
    visitor = Visitor(client).join().carry_on()
    studies.create(BRANDED.replace("**record**", "sell"))
    address, person = (
        visitor.find('id="consent-copy" href="(.*?)"'),
        visitor.flow.find(visitor.token).person,
    )
    copy = visitor.get(address).page
    assert copy.headers["Content-Disposition"].startswith("attachment")
    assert "<strong>record</strong>" in copy.text and f"number: {person.code}" in copy.text
    assert re.search(r"agreed to this text on \d{4}-\d\d-\d\d", copy.text)
    assert Visitor(client).get(address).page.status_code == 409


@pytest.mark.parametrize(
    "text",
    [
        "<script>alert(1)</script>",
        "a <img src=x> b",
        "[a](javascript:alert(1))",
        "[a](JaVa&#115;cript:alert(1))",
        "[a](data:text/html,x)",
        "![a](data:image/png;base64,AA)",
        "<vbscript:x>",
    ],
)
def test_markdown_leaves_the_rest_as_text(text):
    assert re.findall(r"<(\w+)", markdown_html(text)) == ["p"]


def test_markdown_has_headings_lists_and_links_but_no_pictures():
    html = markdown_html("## A\n\n### B\n\n1. *c*\n\n![d](https://example.org/d.png)")
    assert re.findall(r"<(\w+)", html) == ["h2", "h3", "ol", "li", "em", "p", "a"]


def test_a_footer_link_cannot_be_a_script():
    with pytest.raises(InputError, match=r"footer\[1\]\.url: must be an address"):
        design_with(FOOTER.replace("https://", "javascript://"))


def test_the_screener_pages_tell_each_ending_apart(client):
    opened(client, 'ineligible = "Adults only."\nhard_cap = true\n' + screened_toml(target=2))
    failing, late = (Visitor(client).join(f"{PROLIFIC}&x=1".replace("5f", n)) for n in "ab")
    assert failing.kind == "screener" and "65" not in failing.find(
        "(?s)(<fieldset.*)<div class=.act"
    )
    other_tab = failing.new_tab().get(HOME + "/step")
    assert failing.submit(**FAILING).kind == other_tab.submit(**PASSING).kind == "ineligible"
    assert "Adults only." in failing.text and "cc=NOTELIG" in failing.text
    assert [Visitor(client).join().submit(**PASSING).kind for _ in "ab"] == ["instructions"] * 2
    assert late.submit(**PASSING).kind == "turned_away"
    assert "You are eligible" in late.text and "cc=REFUSED1" in late.text


def test_only_whoever_failed_the_screener_keeps_its_code_on_withdrawing(client):
    opened(client, screened_toml())
    failed, unasked = (Visitor(client).join(PROLIFIC.replace("5f", n)) for n in "ab")
    failed.submit(**FAILING)
    assert "no bonus" not in failed.get(f"{HOME}/withdraw").text
    assert "no bonus" in unasked.get(f"{HOME}/withdraw").text
    assert failed.submit().kind == unasked.submit().kind == "withdrawn"
    assert "cc=NOTELIG" in failed.text and "Do not return" in failed.text
    assert "NOTELIG" not in unasked.text and "Please return" in unasked.text


def test_a_missing_answer_is_pointed_out_in_the_language_of_the_study(client):
    opened(client, 'language = "de"\n' + screened_toml())
    visitor = Visitor(client).join()
    assert "novalidate" in visitor.find('(<form[^>]*data-step="screener"[^>]*>)')
    assert visitor.submit(**PASSING | {"q-years": ""}).kind == "screener"
    assert "Bitte beantworten Sie diese Frage." in visitor.text
    assert visitor.submit(**PASSING).kind == "instructions"


def test_the_saved_consent_is_dated_in_the_local_form(client):
    opened(client, 'language = "de"\n' + study_toml())
    copy = Visitor(client).join().get(f"{HOME}/consent-copy").text
    assert re.search(r"am \d\d\.\d\d\.\d{4}, [\d:]+ UTC zugestimmt", copy)
