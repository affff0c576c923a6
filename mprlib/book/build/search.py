"""Site search that accepts hyphens and American spelling, and ranks the lessons above the API."""

import json
import re

from sphinx.search.en import SearchEnglish

# Both the pages' words and the query are respelt, since a proper name may be American.
RESPELT = {
    r"\b(neighbo|colo|behavio|favo|hono)r": r"\1ur",
    r"(?<=[a-z]{3})([iy])z(e[sdr]?|ing|ations?)\b": r"\1s\2",
    r"\b(cent|met)er(s?)\b": r"\1re\2",
}
QUERY = r"""
var splitQuery = (query) => Object.entries(RESPELT)
  .reduce((text, [old, now]) => text.replace(RegExp(old, "g"), now.replaceAll("\\", "$")),
    query.toLowerCase())
  .replace(/\b(\p{L}+)-(\d)/gu, "$1$2")
  .split(/[^\p{L}\p{N}_]+/u)
  .filter(Boolean);

// Someone who types a name such as solve_network wants the library's page.
var wantsName = /[_.]/.test(new URLSearchParams(location.search).get("q"));
if (typeof Scorer != "undefined")
  Scorer.score = ([page, , , , score]) => score - 30 * (page == "api" && !wantsName);
"""
STEMS: dict[str, str] = {}  # Sphinx would work them out again for every page


class English(SearchEnglish):
    js_splitter_code = f"var RESPELT = {json.dumps(RESPELT)};{QUERY}"

    def split(self, input: str) -> list[str]:
        """The words, and some pairs as one word too: "multipoint", "ns3", "experiment2"."""
        input = input.lower()
        for old, now in RESPELT.items():
            input = re.sub(old, now, input)
        pairs = re.findall(r"\b(?=(\w+)-(\w+))", input) + re.findall(r"\b([a-z]+) (\d+)\b", input)
        return super().split(input) + ["".join(pair) for pair in pairs]

    def stem(self, word: str) -> str:
        """The page's script leaves short words alone, so the index must too."""
        if word not in STEMS:
            STEMS[word] = word.lower() if len(word) < 3 else super().stem(word)
        return STEMS[word]
