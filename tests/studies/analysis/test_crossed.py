import numpy as np
import pytest
from scipy import optimize

from readon.studies.analysis.crossed import ArticleValue, analyse_crossed
from readon.studies.analysis.effects import EffectFactor

HEADLINE = EffectFactor("headline", ("a", "b"), within=True)
TONE = EffectFactor("tone", ("x", "y", "z"), within=True)
GROUP = EffectFactor("group", ("g", "h"), within=False)


def study(people, articles, cell_of, kept=0.8):
    """People and articles have an effect of their own in every cell."""
    rng, own, rows = np.random.RandomState(1), {}, []
    for who, what in np.ndindex(people, articles):
        cell = cell_of(who, what)
        parts = (
            ("p", who),
            ("a", what),
            *(k for c in cell for k in (("p", who, c), ("a", what, c))),
        )
        value = sum(own.setdefault(part, rng.normal(0, 0.7)) for part in parts) + rng.normal()
        if rng.rand() < kept:
            rows.append(ArticleValue(f"p{who}", what, cell, value))
    return rows


def latin(who, what):
    return ("ab"[(who + what) % 2],)


def two_factors(who, what):
    return "gh"[who % 2], "xyz"[(who // 2 + what) % 3]


@pytest.mark.parametrize(("people", "articles"), [(12, 8), (8, 14)])
def test_it_is_reml_on_the_whole_covariance_matrix(people, articles):
    rows = study(people, articles, latin)
    who, what, cells, y = map(np.array, zip(*rows, strict=True))
    code = (cells[:, 0] == "b") - 0.5
    x = np.column_stack([np.ones(len(y)), code])
    parts = [(u[:, None] == u) * np.outer(c, c) for u in (who, what) for c in x.T]
    parts.append(np.eye(len(y)))

    def naive(sds):
        total = np.tensordot(sds**2, parts, 1)
        covariance = np.linalg.inv(x.T @ np.linalg.solve(total, x))
        beta = covariance @ x.T @ np.linalg.solve(total, y)
        left = y - x @ beta
        logs = np.linalg.slogdet(total)[1] - np.linalg.slogdet(covariance)[1]
        return logs + left @ np.linalg.solve(total, left), beta[1], covariance[1, 1] ** 0.5

    sds = optimize.minimize(lambda sds: naive(sds)[0], np.ones(5)).x
    found = analyse_crossed([HEADLINE], rows)
    assert found.effects[0].contrasts[0].interval[:2] == pytest.approx(naive(sds)[1:], abs=1e-3)
    assert found.sd == pytest.approx((sds**2 @ [1, 0.25, 1, 0.25, 1]) ** 0.5, abs=1e-3)
    assert (found.participants, found.articles) == (people, articles)


def test_estimates_and_degrees_of_freedom_are_those_of_lmer_test():
    # From lmer(value ~ group * tone + (1 + h2 + h3 || participant)
    #           + (1 + group * (h2 + h3) || item)), with Helmert's codes h2 and h3.
    group, tone, both = analyse_crossed([GROUP, TONE], study(24, 18, two_factors)).effects
    assert group.contrasts[0].interval == pytest.approx((0.77553, 0.56702, 32.588), rel=5e-3)
    assert tone.contrasts[1].label == "z − x"
    assert tone.contrasts[1].interval == pytest.approx((-0.012224, 0.40548, 23.205), rel=5e-3)
    assert both.contrasts[0].interval == pytest.approx((-0.011342, 0.4592, 19.593), rel=5e-3)
    assert tone.test[:3] == pytest.approx((0.31428, 2, 34.171), rel=5e-3)


def test_more_people_do_not_make_up_for_few_articles():
    rows = study(200, 6, lambda who, what: ("ab"[what % 2],), kept=1)
    [effect] = analyse_crossed([HEADLINE], rows).effects
    assert effect.test.df2 == pytest.approx(6 - 2, abs=0.3)


def test_observations_never_count_as_more_people_or_articles():
    # Neither people nor articles differ in their effect: the noise cancels within each level.
    signs = (1, 1, -1, -1)
    rows = [
        ArticleValue(f"p{who}", what, latin(who, what), signs[who % 4] * signs[what % 4])
        for who, what in np.ndindex(12, 8)
    ]
    assert analyse_crossed([HEADLINE], rows).effects[0].test.df2 == pytest.approx(12 + 8 - 2)


@pytest.mark.parametrize(
    "rows",
    [
        [],
        study(1, 8, latin),
        study(8, 2, lambda who, what: ("ab"[what],)),
        study(8, 8, lambda who, what: ("a",)),
        [row._replace(value=1.0) for row in study(8, 8, latin)],
    ],
    ids=["nobody", "one person", "one article a level", "an empty level", "no spread"],
)
def test_what_cannot_be_tested_is_named_and_has_no_test(rows):
    [effect] = analyse_crossed([HEADLINE], rows).effects
    assert (effect.name, effect.contrasts[0].label, effect.test) == ("headline", "b − a", None)
