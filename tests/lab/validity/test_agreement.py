import json

import numpy as np
import pytest
from scipy.stats import sem, spearmanr

from readon.content.collection import rate
from readon.content.importing.sources import gather
from readon.errors import InputError
from readon.lab.playability import playability
from readon.lab.validity.agreement import agreement, partial_spearman, rated, spearman, validity
from readon.lab.validity.documents import LabelledDocument, read_documents

ROW = {
    "title": "Café reopens",
    "sentences": ["The café in Oslo reopens.", "It is nice.", "Oslo likes the café a lot."],
    "salience": [5, 0, 1.5],
}


@pytest.mark.parametrize("seed", range(20))
def test_correlations_equal_scipys(seed):
    columns = np.random.default_rng(seed).integers(0, 5, size=(30, 3)).cumsum(axis=1)
    matrix = spearmanr(columns).statistic
    precision = np.linalg.inv(matrix)
    assert spearman(*columns.T[:2]) == pytest.approx(matrix[0, 1])
    partial = -precision[0, 1] / np.sqrt(precision[0, 0] * precision[1, 1])
    assert partial_spearman(*columns.T) == pytest.approx(partial)


def test_flat_rates_score_nothing_and_flat_labels_are_left_out():
    documents = [
        LabelledDocument("", ("a", "b", "c"), {"salience": labels})
        for labels in ((1, 2, 3), (1, 2, 3), (0, 0, 0))
    ]
    found = agreement(documents, [(1, 5, 9), (4, 4, 4), (1, 2, 3)])["salience"]
    assert found == pytest.approx((0.5, sem([1, 0]), 2))
    with pytest.raises(InputError, match="differ in salience"):
        validity(documents[2:])


@pytest.mark.parametrize(
    "data",
    [
        ("\r\n" + json.dumps(ROW, ensure_ascii=False) + "\r\n\r\n").encode("utf-16"),
        json.dumps([ROW], indent=2, ensure_ascii=False).encode("utf-8-sig"),
        json.dumps(ROW, indent=2).encode(),
        json.dumps(
            {"Headline": ROW["title"], "CHUNKS": ROW["sentences"], "Salience": ["5", 0, "1.5"]}
        ).encode(),
    ],
)
def test_a_file_as_people_save_it(tmp_path, data):
    (tmp_path / "labels").write_bytes(data)
    expected = LabelledDocument(ROW["title"], tuple(ROW["sentences"]), {"salience": (5, 0, 1.5)})
    assert read_documents(tmp_path / "labels") == [expected]


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("{oops", "not valid JSON at column 2"),
        (json.dumps(ROW | {"salience": [1]}), "1 numbers for 3 sentences"),
        (json.dumps(ROW | {"salience": None}), "salience is missing"),
        (json.dumps(ROW | {"salience": [1, "1,5", 2]}), "salience 2 must be a number"),
        (json.dumps(ROW | {"salience": [1, 2, float("nan")]}), "salience 3 must be a finite"),
        (json.dumps(ROW | {"sentences": ["a", 2, "c"]}), "sentence 2 must be text"),
    ],
)
def test_a_bad_line_is_named(tmp_path, line, message):
    (tmp_path / "labels").write_text(f"{json.dumps(ROW)}\n\n{line}\n")
    with pytest.raises(InputError, match=f"labels: line 3: .*{message}"):
        read_documents(tmp_path / "labels")


@pytest.fixture
def gum(shared):
    return read_documents(shared / "corpora/salience-dev.jsonl")


def test_agreement_with_salience_in_the_gum_corpus(gum):
    found = validity(gum).agreement
    assert found["rates"]["salience"].mean >= 0.41
    assert found["rates"]["salience_length_out"].mean >= 0.37
    assert found["rates"]["salience_spread"].mean >= 0.37
    baselines = {name: [round(each.mean, 2) for each in found[name].values()] for name in found}
    assert baselines["lead"] == [0.30, 0.30, 0.17, 0.27, 0.05]
    assert baselines["length"] == [0.16, 0.00, 0.29, 0.12, 0.02]


@pytest.mark.parametrize("rechunk", [True, False])
@pytest.mark.parametrize("first", [8, None])
def test_the_gum_corpus_leaves_a_game(gum, rechunk, first):
    game = playability(rated(gum, rechunk=rechunk, first=first))
    assert game.first_chunks <= 0.78
    assert game.two_thresholds >= game.first_chunks + 0.05


def test_the_rates_measured_are_those_that_an_import_gives(gum, tmp_path):
    rows = (json.dumps({"headline": each.title, "chunks": each.sentences}) for each in gum)
    (tmp_path / "gum.jsonl").write_text("\n".join(rows))
    assert rate(gather([str(tmp_path / "gum.jsonl")]).articles) == rated(gum)
