"""What markup says by its layout reaches the text, from a page, a feed and Markdown alike."""

from dataclasses import replace

import pytest

from readon.content.importing.formulas import from_tex
from readon.content.importing.notation.tables import MAX_TABLE_CELLS
from readon.content.importing.readers import read
from readon.content.importing.repeats import ANOTHER_VERSION, find_repeats
from readon.content.importing.sources import gather, gather_files

BEFORE = "The town council met on Monday evening and agreed to publish the survey, as it had said."
AFTER = "Engineers will return in the spring to measure the river again, over about three weeks."
POWER = "<math><msup><mn>10</mn><mn>6</mn></msup></math>"


def page(body):
    html = f"<html><title>Lake</title><body><article><h1>Lake</h1>{body}</article></body></html>"
    return read(html)


def feed(body):
    item = f"<item><title>Lake</title><description><![CDATA[{body}]]></description></item>"
    return read(f'<rss version="2.0"><channel>{item}</channel></rss>')


def markdown(body):
    return read(f"# Lake\n\n{body}", name="lake.md")


@pytest.fixture(params=[page, feed, markdown])
def imported(request):
    def between_prose(body):
        (raw,) = request.param(f"<p>{BEFORE} {AFTER}</p>{body}<p>{AFTER} {BEFORE}</p>")
        text = " ".join(raw.paragraphs).removeprefix(f"{BEFORE} {AFTER}")
        return text.removesuffix(f"{AFTER} {BEFORE}").strip(), raw.notes

    return between_prose


@pytest.mark.parametrize(
    ("html", "text"),
    [
        ("10<sup>-6</sup> CO<sub>2</sub> <sup>14</sup>C", "10⁻⁶ CO₂ ¹⁴C"),
        ("10<sup>2.5</sup> 2<sup>k</sup> V<sub>max</sub>", "10^(2.5) 2^k V_max"),
        ("2<sup>2<sup>3</sup></sup>", "2^(2³)"),
        ('10<span style="vertical-align: super">6</span>', "10⁶"),
        ('10<sup><a href="/wiki/6">6</a></sup>', "10⁶"),
        ("the 21<sup>st</sup>", "the 21st"),
        ('2019<sup><a href="#n1">1</a></sup>', "2019"),
        ('2019<a href="#n1"><sup>1</sup></a>', "2019"),
        ("fish,<sup>1,2</sup> eels<sup>[3]</sup>", "fish, eels"),
        ("2<sup>1</sup>&frasl;<sub>2</sub>", "2 1/2"),
        (POWER, "10⁶"),
        ("<math><mn>2</mn><mfrac><mn>1</mn><mn>2</mn></mfrac></math>", "2 1/2"),
        (
            "<math><mfrac><mrow><mi>a</mi><mo>+</mo><mn>1</mn></mrow><msqrt><mn>2</mn></msqrt>"
            "</mfrac></math>",
            "(a+1)/(√2)",
        ),
        (
            '<span class="katex"><span class="katex-mathml"><math><semantics><msup><mn>10</mn>'
            "<mn>6</mn></msup><annotation>10^6</annotation></semantics></math></span>"
            '<span class="katex-html" aria-hidden="true">106</span></span>',
            "10⁶",
        ),
        (
            f"<mjx-container><mjx-math>106</mjx-math><mjx-assistive-mml>{POWER}"
            "</mjx-assistive-mml></mjx-container>",
            "10⁶",
        ),
        (
            '<span class="MathJax_Preview">10^6</span><span class="MathJax"><nobr>106</nobr>'
            f'{POWER}</span><script type="math/tex">10^6</script>',
            "10⁶",
        ),
        (
            f'<span class="mwe-math-element"><span style="display: none">{POWER}</span>'
            '<img alt="{\\displaystyle 10^{6}}"></span>',
            "10⁶",
        ),
        ('<img class="latex" alt="\\frac{1}{2}\\pi r^2">', "(1/2)π r²"),
        ('<img src="f.png" alt="d = 2">', "d = 2"),
        ("\\(3 \\times 10^{8}\\)", "3 × 10⁸"),
        ("\\(\\binom{n}{2}\\)", "\\binom{n}{2}"),
        ("$5 or $10", "$5 or $10"),
        ("<q>plenty</q>", "“plenty”"),
    ],
    ids=lambda value: value[:24],
)
def test_within_a_sentence(imported, html, text):
    sentence = "The survey gave {} for the lake."
    assert imported(f"<p>{sentence.format(html)}</p>") == (sentence.format(text), ())


@pytest.mark.parametrize(
    ("html", "text"),
    [
        ("<ul><li>Ramps</li><li>1990</li></ul>", "Ramps. 1990."),
        ("<ul><li>Ramps<ul><li>Steel</li></ul></li><li>Rails</li></ul>", "Ramps. Steel. Rails."),
        ('<ol start="3"><li>Stop</li><li><p>Look</p></li></ol>', "3. Stop. 4. Look."),
        ('<ol type="a"><li>Stop</li><li>Look</li></ol>', "a. Stop. b. Look."),
        (
            '<p>Two towns took part:</p><ul><li><a href="/l">Leeds</a></li>'
            '<li><a href="/y">York</a></li></ul>',
            "Two towns took part: Leeds. York.",
        ),
        ('<p>Related:</p><ol><li><a href="/l">Leeds wins</a></li></ol>', "Related:"),
        ("<figure><blockquote>No more</blockquote></figure>", "No more."),
        ("<figure><table><tr><td>Adult</td><td>£4</td></tr></table></figure>", "Adult: £4."),
        ('<table><tr><td><a href="/l">Leeds</a></td><td>4</td></tr></table>', "Leeds: 4."),
        ("<dl><dt>Weir</dt><dd>A low dam</dd></dl>", "Weir: A low dam."),
        (
            "<table><tr><th>Year</th><th>Otters</th></tr><tr><td>2024</td><td>4</td></tr></table>",
            "Year: 2024; Otters: 4.",
        ),
        ("<table><tr><td>Adult</td><td>£4</td></tr></table>", "Adult: £4."),
        ("<p>She said:</p><blockquote><p>Never again</p></blockquote>", "She said: Never again."),
        (f"<p>Its volume is</p><div>{POWER}</div>", "Its volume is 10⁶."),
    ],
    ids=lambda value: value[:24],
)
def test_between_paragraphs(imported, html, text):
    assert imported(html) == (text, ())


@pytest.mark.parametrize(
    ("html", "text", "note"),
    [
        ("<p>It costs <del>£5</del>£3.</p>", "It costs £3.", "'£5' was left out after “It costs”"),
        (
            '<p>It holds <span class="katex">106</span> litres.</p>',
            "It holds […] litres.",
            "a formula with no text was left out after “It holds”",
        ),
        (
            f"<p>See below.</p><table>{'<tr><td>a</td><td>1</td></tr>' * 21}</table>",
            "See below.",
            "a table of 21 rows was left out after “See below.”",
        ),
    ],
    ids=["struck", "formula", "table"],
)
def test_what_text_cannot_hold_is_named(imported, html, text, note):
    found, (given,) = imported(html)
    assert found == text
    assert given.endswith(note)


@pytest.mark.parametrize(
    ("source", "text"),
    [
        ("It is $a*b*c^2$ or \\(x_1^2\\).", "It is a*b*c² or x₁²."),
        ("It is 10^6^ of H~2~O[^1].", "It is 10⁶ of H₂O."),
        ("From $5 to $10, or 5$ to 10$.", "From $5 to $10, or 5$ to 10$."),
        ("Type `$a^2$` \\(twice\\).", "Type $a^2$ (twice)."),
        ("It costs ~~£5~~ £3.", "It costs £3."),
        ("It is\n\n$$\nE = mc^2\n$$", "It is E = mc²."),
        ("Do this:\n\n1. Stop\n2. Look", "Do this: 1. Stop. 2. Look."),
        ("| Year | Otters |\n|---|---|\n| 2024 | 4 |", "Year: 2024; Otters: 4."),
    ],
)
def test_markdowns_own_marks(source, text):
    (raw,) = markdown(f"{BEFORE}\n\n{source}")
    assert " ".join(raw.paragraphs[1:]) == text


def test_a_table_is_kept_up_to_the_limit(imported):
    rows = "<tr><td>Pond</td><td>1</td></tr>" * (MAX_TABLE_CELLS // 2)
    assert imported(f"<table>{rows}</table>")[0].startswith("Pond: 1.")
    assert imported(f"<table>{rows}<tr><td>Weir</td></tr></table>")[0] == ""


def test_a_long_formula_stays_as_typed():
    assert from_tex("a" * 398 + "^2").endswith("a²")
    assert from_tex("a" * 399 + "^2").endswith("a^2")


def test_a_very_short_page_keeps_its_items_apart():
    (raw,) = page("<p>The plan has two parts:</p><ul><li>Ramps</li><li>Longer hours</li></ul>")
    assert raw.paragraphs == ("The plan has two parts:", "Ramps.", "Longer hours.")


def test_a_pages_list_of_dates_and_counts_is_no_prose():
    about = '<ul class="post-meta"><li>24 July</li><li>9 comments</li></ul>'
    (raw,) = page(f"{about}<p>{BEFORE} {AFTER}</p><p>{AFTER} {BEFORE}</p>")
    assert raw.paragraphs[0].startswith(BEFORE)


def test_a_feeds_headline_keeps_its_power():
    title = '<title type="html">10&lt;sup&gt;6&lt;/sup&gt; litres</title>'
    (raw,) = read(f'<feed xmlns="http://www.w3.org/2005/Atom"><entry>{title}</entry></feed>')
    assert raw.headline == "10⁶ litres"


OTTERS = "Otters return to the pond"


@pytest.mark.parametrize(
    ("title", "top", "opening"),
    [
        (OTTERS, "<h1>Nature Centre</h1>", f"<h2>{OTTERS}</h2>"),
        (f"{OTTERS} | Nature Centre", "<h1>Nature Centre</h1>", f"<h2>{OTTERS}</h2>"),
        (
            f"Nature Centre - {OTTERS}",
            "<header><h1>Nature Centre</h1></header>",
            f"<h1>{OTTERS}</h1>",
        ),
        ("Nature Centre", '<h1><a href="/">Nature Centre</a></h1>', f"<h2>{OTTERS}</h2>"),
        ("Wildlife | Gazette", "<h1>Wildlife</h1>", f"<h2>{OTTERS}</h2>"),
        (f"{OTTERS} | Gazette", '<div id="masthead"><h1>Gazette</h1></div>', ""),
        (OTTERS, "<header><h1>Nature Centre</h1></header>", ""),
        (f"{OTTERS} | Gazette", f"<h1>{OTTERS}</h1>", "<h2>What the volunteers saw at dawn</h2>"),
        ("Gazette", f'<div class="banner"><h1>{OTTERS}</h1></div>', "<h2>What they saw</h2>"),
        ("Gazette", "", f"<h1>{OTTERS}</h1>"),
    ],
)
def test_the_headline_is_the_storys_own(title, top, opening):
    story = f"<article>{opening}<p>{BEFORE} {AFTER}</p><p>{AFTER} {BEFORE}</p></article>"
    (raw,) = read(f"<html><title>{title}</title><body>{top}{story}</body></html>")
    assert raw.headline == OTTERS


@pytest.mark.parametrize(
    ("name", "words"),
    [
        ("exponent", "10⁶ litres and covers 40 m², and its CO₂ level fell by 2³ parts"),
        ("inline-maths", "When the depth is d = 2 metres, the pond holds 40d litres"),
        ("short-list", "parts: New ramps. Longer hours. Cheaper tickets for children."),
        ("section-heading", "Otters return to the mill pond Otters have"),
    ],
)
def test_saved_pages(shared, name, words):
    (article,) = gather([str(shared / "faults" / "inputs" / f"{name}.html")]).articles
    assert words in " ".join((article.headline, *article.chunks))


def test_plain_text_keeps_the_numbers_of_a_list():
    (raw,) = read(f"Lake\n\n{BEFORE}\n\n1. Stop\n2. Look\n- Listen", name="lake.txt")
    assert raw.paragraphs[1:] == ("1. Stop.", "2. Look.", "Listen.")


@pytest.mark.parametrize(
    ("headline", "stored", "is_new"),
    [
        ("Lake", "It holds 106 litres in two parts:", False),
        ("Nature Centre", "It holds 106 litres in two parts:", False),
        ("Lake", "It lost 106 litres in two parts:", True),
    ],
)
def test_a_file_stored_without_its_notation_is_not_added_again(headline, stored, is_new):
    source = f"# Lake\n\n{BEFORE} It holds 10<sup>6</sup> litres in two parts:\n- Pond\n- Weir"
    (article,) = gather_files([("lake.md", source.encode())]).articles
    earlier = replace(article, headline=headline, chunks=(f"{BEFORE} {stored}",))
    assert find_repeats([earlier], [article]) == [None if is_new else ANOTHER_VERSION]


LONG = " ".join(f"The lock keeper counted {count} boats on that day." for count in range(9))
LINKS = '<table><tr><td><a href="/a">Leeds</a></td><td><a href="/b">York</a></td></tr></table>'


def test_a_table_with_a_long_cell_is_kept_between_paragraphs(imported):
    assert imported(f"<table><tr><td>Lock</td><td>{LONG}</td></tr></table>") == (
        f"Lock: {LONG}",
        (),
    )


@pytest.mark.parametrize(
    "table",
    [
        f"<table><tr><td>{LONG}</td></tr></table>",
        f"<table><tr><td>Lock</td><td><p>{LONG}</p><p>It shut.</p></td></tr></table>",
        f'<table role="presentation"><tr><td>Lock</td><td>{LONG}</td></tr></table>',
    ],
    ids=["one cell", "paragraphs", "presentation"],
)
def test_a_table_that_may_be_layout_is_either_kept_or_named(imported, table):
    text, notes = imported(table)
    assert (LONG in text) != any("the text of a table was left out" in each for each in notes)


def test_a_table_of_links_is_named_within_the_text_but_not_as_a_menu(imported):
    assert "a table of links was left out after" in imported(LINKS)[1][0]
    (raw,) = page(f"{LINKS}<p>{BEFORE} {AFTER}</p>{LINKS}")
    assert raw.notes == ()


@pytest.mark.parametrize(
    ("svg", "text", "lost"),
    [
        ('<svg aria-label="E = mc^2"><path/></svg>', "E = mc²", ""),
        ('<svg role="math"><path/></svg>', "[…]", "a formula with no text"),
        ("<svg><text>10</text><text>6</text></svg>", "[…]", "a drawing within the text"),
        ('<svg class="icon"><path/></svg>', "", ""),
    ],
)
def test_a_drawn_formula_is_spelt_or_named(imported, svg, text, lost):
    found, notes = imported(f"<p>It holds {svg} in all.</p>")
    assert found.split() == f"It holds {text} in all.".split()
    assert [note.split(": ")[-1] for note in notes] == [
        f"{lost} was left out after “It holds”"
    ] * bool(lost)
