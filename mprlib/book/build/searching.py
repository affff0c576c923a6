"""A search that forgives hyphens and American spelling, and puts the lessons before the manual."""

import re

from sphinx.search.en import SearchEnglish

QUERY = r"""
var splitQuery = (query) => query
  .toLowerCase()
  .replace(/\b(\p{L}+)-(\d)/gu, "$1$2")
  .replace(/\b(neighbo|colo|behavio|favo|hono)r/g, "$1ur")
  .replace(/(?<=\p{L}{3})([iy])z(e[sdr]?|ing|ations?)\b/gu, "$1s$2")
  .replace(/\b(cent|met)er(s?)\b/g, "$1re$2")
  .split(/[^\p{L}\p{N}_]+/u)
  .filter(Boolean);

// Someone who types a name such as solve_network wants the library's page.
var wantsName = /[_.]/.test(new URLSearchParams(location.search).get("q"));
if (typeof Scorer != "undefined")
  Scorer.score = ([page, , , , score]) => score - 30 * (page == "api" && !wantsName);
"""
STEMS: dict[str, str] = {}  # Sphinx would work them out again for every page


class English(SearchEnglish):
    js_splitter_code = QUERY

    def split(self, input: str) -> list[str]:
        """The words, and each hyphenated pair as one word too: "multipoint", "ns3"."""
        pairs = re.findall(r"\b(?=(\w+)-(\w+))", input)
        return super().split(input) + ["".join(pair) for pair in pairs]

    def stem(self, word: str) -> str:
        """The page's script leaves short words alone, so the index must too."""
        if word not in STEMS:
            STEMS[word] = word.lower() if len(word) < 3 else super().stem(word)
        return STEMS[word]
