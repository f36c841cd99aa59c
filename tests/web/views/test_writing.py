import pytest

from readon.web.views.writing import writing


@pytest.mark.parametrize(
    ("text", "attributes"),
    [
        (None, 'dir="auto"'),
        ("The bridge’s Brücke", 'dir="auto"'),
        ("BBC: پل دوبارہ کھل گیا", 'dir="rtl" lang="ur"'),
        ("iPhone 15 Pro کی قیمت", 'dir="rtl" lang="ur"'),
        ("2024 Google تطلق خدمة جديدة", 'dir="rtl" lang="ar"'),
        ("پل بزرگ باز شد", 'dir="rtl" lang="und-Arab"'),
        ("CNN: הגשר נפתח", 'dir="rtl" lang="he"'),
        ("سلام is how they greet you here", 'dir="ltr"'),
        ("The sign 橋 means a bridge", 'dir="ltr"'),
        ("NHKが新しい橋を紹介", 'dir="ltr" lang="ja"'),
        ("東京駅発", 'dir="ltr" lang="ja"'),
        ("大桥重新开放", 'dir="ltr" lang="zh-Hans"'),
        ("大橋重新開放", 'dir="ltr" lang="zh-Hant"'),
        ("다리가 다시 열렸다", 'dir="ltr" lang="ko"'),
    ],
)
def test_most_of_a_text_decides_its_direction_and_language(text, attributes):
    assert writing(text) == attributes
