import pytest

from readon.content.importing.decoding import decode
from readon.errors import InputError

FRENCH = "Le café a rouvert à Orléans, et “l’été” y coûte 5 francs."
RUSSIAN = "Новый мост через реку открылся в понедельник, и жители города очень этому рады. " * 3
JAPANESE = "新しい橋は月曜日に開通しました。市民はとても喜んでいます。" * 3
POLISH = "Nowy most został otwarty w poniedziałek, a mieszkańcy są z niego bardzo dumni. " * 3


@pytest.mark.parametrize(
    ("text", "encoding"),
    [
        *((FRENCH, name) for name in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32", "cp1252")),
        *((JAPANESE, name) for name in ("shift_jis", "euc_jp", "iso2022_jp")),
        (FRENCH, "mac_roman"),
        (RUSSIAN, "cp1251"),
        (RUSSIAN, "koi8_r"),
        (POLISH, "cp1250"),
        ("Un café.", "cp1252"),
    ],
    ids=lambda value: value[:10],
)
def test_undeclared_encodings(text, encoding):
    assert decode(text.encode(encoding)) == text


@pytest.mark.parametrize(
    ("declared", "real"),
    [("iso-8859-1", "cp1252"), ("iso-8859-1", "utf-8"), ("utf-8", "cp1252"), ("hex", "cp1252")],
)
def test_a_wrong_declaration_does_no_harm(declared, real):
    text = f'<?xml version="1.0" encoding="{declared}"?>{FRENCH}'
    assert decode(text.encode(real)) == text


def test_the_servers_charset_settles_a_short_text():
    assert decode("да".encode("koi8_r"), "KOI8-R") == "да"


@pytest.mark.parametrize(
    ("text", "real", "served", "declared"),
    [
        (RUSSIAN, "cp1251", "windows-1251", "iso-8859-1"),
        (RUSSIAN, "koi8_r", "koi8-r", "windows-1251"),
        (FRENCH, "cp1252", "ISO-8859-1", "windows-1251"),
        (FRENCH, "cp1252", "ISO-8859-1", "windows-1250"),
        # Servers that say one thing of every file.
        (RUSSIAN, "cp1251", "ISO-8859-1", "windows-1251"),
        (RUSSIAN, "cp1251", "ISO-8859-1", ""),
        (RUSSIAN, "cp1251", "utf-8", "windows-1251"),
        (RUSSIAN, "utf-8", "ISO-8859-1", ""),
        (POLISH, "iso8859-2", "ISO-8859-1", "iso-8859-2"),
        ("Az első híd hétfőn nyílt meg.", "iso8859-2", "ISO-8859-1", "iso-8859-2"),
        (RUSSIAN, "utf-16", "windows-1251", "koi8-r"),
        ("ไป", "cp874", "windows-874", ""),
        ("สะพาน…", "cp874", None, "TIS-620"),
        ("да", "mac_cyrillic", "x-mac-cyrillic", ""),
        ("橋", "cp932", None, "x-sjis"),
        ("גשר", "iso8859-8", "iso-8859-8-i", ""),
    ],
    ids=lambda value: str(value)[:12],
)
def test_which_label_is_believed(text, real, served, declared):
    text = f'<meta charset="{declared}">{text}'
    assert decode(text.encode(real), served) == text


def test_a_byte_order_mark_outranks_the_server_even_beside_a_stray_byte():
    assert decode(FRENCH.encode("utf-8-sig") + b"\xff", "koi8-r") == FRENCH + "\ufffd"


def test_a_stray_byte_does_not_garble_the_rest():
    assert decode(FRENCH.encode() + b"\xff") == FRENCH + "\ufffd"


def test_binary_files_are_refused():
    with pytest.raises(InputError, match="not a text file"):
        decode(bytes(range(256)) * 8)


STORIES = [
    ("Brücke offen,Die Straße über den Fluss ist für Fußgänger geöffnet.", "cp1252 mac_roman"),
    ("The mayor’s plan,It didn’t pass.", "cp1252 mac_roman"),
    ("A plan,The café is open.", "cp1252 mac_roman"),
    ("Così è,Lunedì la città aprirà il ponte.", "cp1252 mac_roman"),
    ("Broen åbner,Søndag kører færgen igen til øen.", "cp1252"),
    ("Nowy most,Most został otwarty w poniedziałek i mieszkańcy są dumni.", "cp1250"),
    ("Yeni köprü,Köprü açıldı ve şehir halkı çok sevindiğini söyledi.", "cp1254"),
    ("Новый мост,Мост через реку открылся в понедельник.", "cp1251 koi8_r"),
    ("افتتاح الجسر,افتتح الجسر الجديد يوم الاثنين بعد عامين من العمل.", "cp1256"),
    ("גשר חדש,הגשר החדש נפתח ביום שני והתושבים שמחים מאוד.", "cp1255"),
    ("新しい橋,新しい橋は月曜日に開通しました。", "cp932 euc_jp"),
    ("新桥开通,新的大桥在星期一正式开通。市民们都非常高兴。", "gbk"),
    ("새 다리,새 다리가 월요일에 개통되었습니다. 시민들은 기뻐합니다.", "cp949"),
]


@pytest.mark.parametrize(("row", "encodings"), STORIES, ids=lambda value: value[:9])
def test_one_row_decides_alone_and_among_much_english(row, encodings):
    english = "Bridge opens,The old bridge reopened on Monday after repairs.\n" * 40
    for encoding in [*encodings.split(), "utf-16-le", "utf-16-be"]:
        for text in (f"{row}\n", f"headline,text\n{english}{row}\n"):
            assert decode(text.encode(encoding)) == text, encoding
