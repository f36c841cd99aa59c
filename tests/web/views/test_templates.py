import re
from pathlib import Path

TEMPLATES = Path(__file__).resolve().parents[3] / "templates"
# trim_blocks eats the line break after a tag, and with it the space between two sentences.
RUN_ON = re.compile(r"[\w.,}]\{% end\w+ %\}\n\s*(?:\{% if [^%]*%\})?(?:\w|\{\{)")


def test_no_sentence_runs_into_the_next():
    assert RUN_ON.search("{% if a %}One.{% endif %}\n  Two.")
    found = [
        (path.name, match[0])
        for path in TEMPLATES.rglob("*.html")
        for match in RUN_ON.finditer(path.read_text(encoding="utf-8"))
    ]
    assert found == []
