"""The researcher's ids, further columns and variants, beside each article and each move."""

import re
from collections import defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence

from readon.content.collection import RealArticle
from readon.game.feed import Feed
from readon.game.moves import Move
from readon.studies.design.materials import Pool, pools_of
from readon.studies.design.rounds import ShownItem
from readon.studies.export.columns import Column, factor_column, further_names
from readon.studies.export.designs import ADDRESS, Versioned
from readon.studies.export.game_rows import Cells
from readon.studies.export.public import Disguise
from readon.studies.export.sheets import Numeral

LONGEST_PUBLIC_LABEL = 40
_NUMBER = re.compile(r"[+-]?((0|[1-9][0-9]*)(\.[0-9]+)?|\.[0-9]+)([eE][+-]?[0-9]+)?")
_MISSING = ("", "NA")


class ItemColumns:
    """Of all the versions of one study."""

    def __init__(self, designs: Iterable[Versioned], disguise: Disguise | None) -> None:
        self._pools = {each.version.id: pools_of(each.version.materials) for each in designs}
        self._disguise = disguise
        values, of_chunks, ids = defaultdict[str, set[str]](set), set[str](), set[str]()
        for article in self._articles():
            ids.add(str(article.id))
            of_chunks.update(article.chunk_columns)
            for name, value in article.columns.items():
                values[name].add(value)
            for name, each in article.chunk_columns.items():
                values[name].update(each)
        self._names, self._of_chunks = further_names(values), of_chunks
        self._numeric = {name for name, each in values.items() if all(map(_is_number, each))}
        self._hidden = {name for name, each in values.items() if not all(map(_is_label, each))}
        self._hides_ids = not all(map(_is_label, ids))

    def _articles(self) -> Iterator[RealArticle]:
        for pools in self._pools.values():
            yield from (article for pool in pools.values() for article, _ in pool.rated)

    def columns(self, table: str) -> list[Column]:
        columns = []
        for name, ours in self._names.items():
            about = f"The column “{name}” of the researcher’s table."
            numeric = name in self._numeric
            if name in self._of_chunks:
                about += " On a move, of the chunk that it read. On an article, a line for each."
                numeric = numeric and table == "moves"
            if self._disguise and name in self._hidden:
                about += " Pseudonyms stand for its values, which are long or hold addresses."
            columns.append(Column(ours, "number" if numeric else "text", about))
        return columns

    def add(
        self,
        version_id: int,
        collection: str,
        shown: Sequence[ShownItem],
        feed: Feed,
        articles: Sequence[Cells],
        moves: Sequence[Cells],
    ) -> None:
        """To the rows of one game."""
        pool: Pool = self._pools[version_id][collection]
        reals = [pool.real(each.place, each.variants)[0] for each in shown]
        shared = [self._of_article(*each) for each in zip(reals, shown, strict=True)]
        for row, real, cells in zip(articles, reals, shared, strict=True):
            row |= cells | {
                self._names[name]: "\n".join(
                    " ".join(str(self._cell(name, value) or "").splitlines()) for value in each
                )
                for name, each in real.chunk_columns.items()
            }
        for move in moves:
            if (at := move["article"]) is None:
                continue
            move |= shared[at]
            if move["move"] in (Move.READ, Move.SKIM):
                chunk = move["chunks_read"]
                if move["move"] == Move.SKIM or move["skimming"]:
                    chunk = feed.articles[at].richest_first[chunk]
                move |= self._further({n: v[chunk] for n, v in reals[at].chunk_columns.items()})

    def _of_article(self, article: RealArticle, shown: ShownItem) -> Cells:
        item = None if article.id is None else str(article.id)
        if self._disguise and self._hides_ids:
            item = self._disguise.alias("item", item)
        return (
            {"item": item, "variant": " ".join(shown.variants)}
            | {factor_column(factor): level for factor, level in shown.levels.items()}
            | self._further(article.columns)
        )

    def _further(self, values: Mapping[str, str]) -> Cells:
        return {self._names[name]: self._cell(name, value) for name, value in values.items()}

    def _cell(self, name: str, value: str) -> object:
        if self._disguise and name in self._hidden:
            return self._disguise.alias("value", value)
        if value in _MISSING and name in self._numeric:
            return None
        return Numeral(value) if _NUMBER.fullmatch(value) else value


def _is_number(value: str) -> bool:
    return value in _MISSING or bool(_NUMBER.fullmatch(value))


def _is_label(value: str) -> bool:
    """Longer text may quote the article, and an address may lead to it or to a person."""
    return len(value) <= LONGEST_PUBLIC_LABEL and not ADDRESS.search(value)
