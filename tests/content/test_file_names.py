import pytest

from readon.content.file_names import is_file_name
from tests.support.collections import prose, read


@pytest.mark.parametrize(
    "name", ["NEUTRAL.CSV", "river-easy.txt", "Study 2 (final).xlsx", "a.md", "stdin", "easy_2"]
)
def test_a_file_s_name_is_recognised(name):
    assert is_file_name(name, "https://post.example/1")


@pytest.mark.parametrize("name", ["The Post", "Nature.com", "taz", "Sun-Times", "point.md", ""])
def test_a_real_source_is_not_taken_for_one(name):
    assert not is_file_name(name, "https://www.point.md/1")


@pytest.mark.parametrize("name", ["Neutral", "neutral.v2", "very long " * 25 + ".txt"])
def test_a_name_that_could_pass_for_a_source_is_not_stored_as_one(name):
    assert [each.source for each in read(prose(1).encode(), name)] == [""]
