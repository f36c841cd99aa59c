"""The export's analysis.R: the lme4 models for each version of the study's design."""

import re
from collections.abc import Iterable, Sequence
from typing import NamedTuple

from jinja2 import Environment, PackageLoader, StrictUndefined

from readon.studies.design import Design
from readon.studies.export.columns import data_file, factor_column
from readon.studies.export.designs import Versioned, varies_articles
from readon.studies.export.folder import R_SCRIPT, File


class _ScriptFactor(NamedTuple):
    name: str
    column: str
    levels: list[str]
    assign: str
    keeps_articles: bool  # The same article can be met at more than one of its levels.


def r_script(slug: str, versions: Iterable[Versioned]) -> File:
    templates = Environment(  # This is R, where `_literal` keeps text as text.
        loader=PackageLoader("readon.studies.export"),
        trim_blocks=True,
        lstrip_blocks=True,
        keep_trailing_newline=True,
        undefined=StrictUndefined,
    )
    templates.filters.update(r=_literal, vector=_vector)
    designs = [
        {
            "name": name,
            "analysis": design.analysis,
            "factors": (factors := _factors_of(design)),
            "formulas": _formulas(factors, varies_articles(design)),
        }
        for name, _, design in versions
    ]
    script = templates.get_template(f"{R_SCRIPT}.jinja")
    return R_SCRIPT, [script.render(designs=designs, table=data_file(slug, "%s")).encode()]


def _factors_of(design: Design) -> list[_ScriptFactor]:
    factors: list[_ScriptFactor] = []
    for factor in (*design.cell_factors, *design.item_factors):
        met = {
            (cell.condition.collection, dict(cell.levels).get(factor.name)) for cell in design.cells
        }
        keeps = factor.assign == "items" or len(met) > len({collection for collection, _ in met})
        levels = [level.name for level in factor.levels]
        column = factor_column(factor.name)
        factors.append(_ScriptFactor(factor.name, column, levels, factor.assign, keeps))
    return [factor for factor in factors if len(factor.levels) > 1]


def _formulas(factors: Sequence[_ScriptFactor], by_article: bool) -> dict[str, str]:
    """By what one row of the data is."""
    of_cells = [factor for factor in factors if factor.assign != "items"]
    between = [factor for factor in of_cells if factor.assign == "between"]
    within = [factor for factor in of_cells if factor.assign == "within"]
    # With one value in each cell, the highest interaction's slope is the residual.
    main_slopes = " + ".join(_crossing([factor], slopes=True) for factor in within)
    of_person = f"(1 + {main_slopes} || participant)" if len(within) > 1 else "(1 | participant)"
    formulas = {
        "participant": _crossing(between),
        "cell": _crossing(of_cells) + f" + {of_person}" * bool(within),
        "round": f"{_crossing(of_cells)} + {_random(within, 'participant')}",
    }
    if by_article:
        people = _random([f for f in factors if f.assign != "between"], "participant")
        articles = _random([f for f in factors if f.keeps_articles], "item")
        formulas["article"] = f"{_crossing(factors)} + {people} + {articles}"
    return formulas


def _crossing(factors: Sequence[_ScriptFactor], *, slopes: bool = False) -> str:
    """A factor's name has only letters, digits and _, so with its suffix it is a name in R."""
    terms = []
    for factor in factors:
        count = len(factor.levels)
        mark = "h" if slopes and count > 2 else ""
        columns = " + ".join(f"{factor.name}.{mark}{at}" for at in range(2, count + 1))
        terms.append(f"({columns})" if count > 2 else columns)
    return " * ".join(terms) or "1"


def _random(factors: Sequence[_ScriptFactor], unit: str) -> str:
    return f"(1 + {_crossing(factors, slopes=True)} || {unit})" if factors else f"(1 | {unit})"


def _literal(text: str) -> str:
    """In ASCII, so that it means the same in every locale."""
    escaped = re.sub(r'[^ -~]|["\\]', lambda found: f"\\U{{{ord(found[0]):x}}}", text)
    return f'"{escaped}"'


def _vector(texts: Iterable[str]) -> str:
    return f"c({', '.join(map(_literal, texts))})"
