"""The picture that a chat program shows for a challenge link."""

from functools import lru_cache
from io import BytesIO

from readon.web.views.rendering import STATIC_DIR

CARD_SIZE = (1200, 630)
_PAPER, _TINT, _RULE, _FAINT = "#f8f3e8", "#eee6d4", "#d3c8b1", "#675f52"
_INK, _ACCENT = "#1e1b16", "#a3261b"
_LEFT, _RIGHT, _COLUMN = 70, 1130, 800
# The lines of the column's three stories, as parts of its width. The same on every card.
_STORIES = ((1, 0.96, 0.6), (0.94, 1, 0.8), (1, 0.45))


@lru_cache(maxsize=128)
def draw_card(score: str, edition: str) -> bytes:
    """A PNG. The font has Latin letters only, so pass nothing that a player or importer wrote."""
    from PIL import Image, ImageDraw, ImageFont

    image = Image.new("RGB", CARD_SIZE, _PAPER)
    pen = ImageDraw.Draw(image)

    def write(
        at: tuple[float, float], text: str, size: int, ink: str, weight: int, anchor: str = "ls"
    ) -> float:
        """Shrinks a text that would run into the column. Returns where it ends."""
        font = ImageFont.truetype(STATIC_DIR / "vendor" / f"newsreader-{weight}.woff2", size)
        if (excess := font.getlength(text) / (_COLUMN - _LEFT - 40)) > 1:
            font = font.font_variant(size=size / excess)
        pen.text(at, text, ink, font, anchor)
        return at[0] + font.getlength(text)

    write((write((_LEFT, 105), "Read ", 72, _INK, 700), 105), "On", 72, _ACCENT, 700)
    write((_RIGHT, 105), edition, 36, _FAINT, 400, "rs")
    for y in (128, 136, 540):
        pen.rectangle((_LEFT, y, _RIGHT, y + 2), _INK)
    write((_LEFT, 245), "Can you beat", 84, _INK, 700)
    write((_LEFT - 6, 485), f"{score}?", 290, _ACCENT, 700)
    write((_LEFT, 590), "The same stories. The same time to read.", 36, _FAINT, 400)
    write((_RIGHT, 590), "Your move.", 36, _INK, 700, "rs")

    pen.line((_COLUMN, 170, _COLUMN, 508), _RULE, 2)
    x, y = _COLUMN + 32, 178
    for number, lines in enumerate(_STORIES):
        pen.rectangle((x, y, _RIGHT - 30 - 45 * number, y + 20), _ACCENT if number == 1 else _INK)
        y += 36
        for part in lines:
            pen.rectangle((x, y, x + part * (_RIGHT - x), y + 9), _TINT if number == 2 else _RULE)
            y += 22
        y += 26
    file = BytesIO()
    image.save(file, "PNG")
    return file.getvalue()
