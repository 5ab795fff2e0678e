"""A `Query` as tantivy's: what matches, and with what score.

Scores depend on the document alone and not on its neighbours, so layers can be merged. In falling
order of importance: `prefer`, every word being there as typed, the number of words that match,
and then the weights of their fields.
"""

from collections.abc import Iterable, Sequence

from rapidfuzz import process
from rapidfuzz.distance import OSA
from tantivy import FieldType, Occur
from tantivy import Query as Match

from chalicelib.station.search import layout, words
from chalicelib.station.search.queries import Between, Filter, Is, Not, Phrase, Query
from chalicelib.station.search.reading import Layer, View
from chalicelib.station.search.words import Word

# Sums of these and of whole weights are exact in tantivy's 32-bit scores.
_PREFERRED = 65536.0
_ALL_AS_TYPED = 4096.0
_EACH_WORD = 32.0
# Shares of a field's weight.
_EXACT, _UNFINISHED, _NEAR = 2.0, 1.5, 1.0
_WHOLE_VALUE, _START_OF_VALUE = 2.0, 1.0


class Matcher:
    def __init__(self, view: View, query: Query) -> None:
        self._layers = [*view.stored, *view.recent]
        self._schema = view.layout.schema
        self._query = query
        self._near_terms: dict[str, list[str]] = {}
        fields = view.layout.kind.fields
        self._weights = {name: field.weight for name, field in fields.items() if field.weight}
        self._forgiving = [name for name in self._weights if fields[name].typos]

    def whole(self) -> Match:
        typed = words.words_of(self._query.text)
        clauses = [(Occur.Must, _worth(0, self._filter(f))) for f in self._query.filters]
        if typed or not clauses:
            clauses.append(
                (Occur.Must, self._text(typed) if typed else _worth(0, Match.all_query()))
            )
        if preferred := self._query.prefer:
            ranks = enumerate(reversed(preferred), 1)
            best = _best(_worth(rank * _PREFERRED, self._filter(f)) for rank, f in ranks)
            clauses.append((Occur.Should, best))
        return Match.boolean_query(clauses)

    def _filter(self, wanted: Filter) -> Match:
        match wanted:
            case Is(fact, values):
                terms = [layout.fact_term(fact, value) for value in layout.listed(values)]
                return self._any_term(layout.FACTS, terms)
            case Between(number, least, most):
                low = layout.within_range(-layout.KEY_RANGE if least is None else least)
                high = layout.within_range(layout.KEY_RANGE if most is None else most)
                if low > high:
                    return Match.empty_query()
                field = layout.number_field(number)
                return Match.range_query(self._schema, field, FieldType.Integer, low, high)
            case Phrase(field, text):
                parts = [part for word in words.words_of(text) for part in word.parts]
                joined = "".join(word.joined for word in words.words_of(text))
                as_one = self._any_term(field, [joined])
                if len(parts) < 2:
                    return as_one
                in_a_row = Match.phrase_query(self._schema, layout.phrase_field(field), [*parts])
                return _some([as_one, in_a_row])
            case Not(inner):
                return Match.all_query().and_must_not_match(self._filter(inner))

    def _text(self, typed: Sequence[Word]) -> Match:
        unfinished = typed[-1] if self._query.as_you_type else None
        distinct = list(dict.fromkeys(typed))
        exact = _every(self._word(word, word == unfinished, near=False) for word in distinct)
        if self._query.typos and self._forgiving:
            each = [self._word(word, word == unfinished, near=True) for word in distinct]
            if self._query.any_word:
                # A word of a label, say, counts only beside all the others.
                enough = [
                    self._word(word, word == unfinished, near=True, fields=self._forgiving)
                    for word in distinct
                ]
                same = len(self._forgiving) == len(self._weights)
                clauses = [(Occur.Must, _some(each))]
                if not same:
                    clauses.append((Occur.Must, _worth(0, _some([*enough, exact]))))
            else:
                clauses = [(Occur.Must, _every(each))]
            clauses.append((Occur.Should, _worth(_ALL_AS_TYPED, exact)))
        else:
            clauses = [(Occur.Must, exact)]
        return Match.boolean_query([*clauses, (Occur.Should, self._whole_value(typed))])

    def _word(
        self, word: Word, unfinished: bool, *, near: bool, fields: Sequence[str] = ()
    ) -> Match:
        """The word, joined or in all of its parts, in whichever field weighs the most."""
        joined, parts = word
        ways: list[Match] = []
        for name in fields or self._weights:
            weight = self._weights[name]
            levels = [(_EXACT, False, False)]
            if unfinished:
                levels.append((_UNFINISHED, True, False))
            if near and name in self._forgiving:
                levels.append((_NEAR, False, True))
            for share, as_prefix, with_typos in levels:
                found = self._term(name, joined, as_prefix, with_typos)
                if parts != (joined,):
                    last = len(parts) - 1
                    split = _every(
                        self._term(name, part, as_prefix and at == last, with_typos)
                        for at, part in enumerate(parts)
                    )
                    found = _some([found, split])
                ways.append(_worth(_EACH_WORD + share * weight, found))
        if parts != (joined,) and len(self._weights) > 1:
            # As in "artist-title": the parts may be in different fields.
            last = len(parts) - 1
            scattered = _every(
                _some(
                    self._term(name, part, unfinished and at == last, False)
                    for name in fields or self._weights
                )
                for at, part in enumerate(parts)
            )
            ways.append(_worth(_EACH_WORD, scattered))
        return _best(ways)

    def _term(self, field: str, term: str, as_prefix: bool, with_typos: bool) -> Match:
        if as_prefix:
            return self._prefix(field, term)
        return self._any_term(field, self._near(term) if with_typos else [term])

    def _whole_value(self, typed: Sequence[Word]) -> Match:
        """Puts "Low" before "Low Roar", and that before "All Time Low"."""
        whole = layout.WHOLE + words.run_together(typed)
        ways = []
        for name, weight in self._weights.items():
            ways.append(_worth(_WHOLE_VALUE * weight, self._any_term(name, [whole])))
            if self._query.as_you_type:
                ways.append(_worth(_START_OF_VALUE * weight, self._prefix(name, whole)))
        return _best(ways)

    def _any_term(self, field: str, terms: Sequence[str]) -> Match:
        if len(terms) == 1:
            return Match.term_query(self._schema, field, terms[0], "basic")
        return Match.term_set_query(self._schema, field, terms)

    def _prefix(self, field: str, start: str) -> Match:
        return Match.fuzzy_term_query(self._schema, field, start, 0, prefix=True)

    def _near(self, term: str) -> list[str]:
        if term not in self._near_terms:
            found = {term}
            if edits := words.edits_allowed(term):
                for layer in self._layers:
                    known = self._vocabulary(layer, term[0])
                    close = process.extract(
                        term, known, scorer=OSA.distance, score_cutoff=edits, limit=None
                    )
                    found.update(match[0] for match in close)
            self._near_terms[term] = list(found)
        return self._near_terms[term]

    def _vocabulary(self, layer: Layer, letter: str) -> list[str]:
        if letter not in layer.vocabulary:
            listed = (layer.searcher.terms_with_prefix(name, letter) for name in self._forgiving)
            layer.vocabulary[letter] = list({term for terms in listed for term, _ in terms})
        return layer.vocabulary[letter]


def _worth(score: float, match: Match) -> Match:
    return Match.const_score_query(match, score)


def _best(matches: Iterable[Match]) -> Match:
    return Match.disjunction_max_query(list(matches))


def _every(matches: Iterable[Match]) -> Match:
    return Match.boolean_query([(Occur.Must, match) for match in matches])


def _some(matches: Iterable[Match]) -> Match:
    return Match.boolean_query([(Occur.Should, match) for match in matches])
