"""Escape any text for pdfLaTeX, with each character's width and the packages that it needs."""

import re
import unicodedata
from functools import cache
from typing import NamedTuple

from docutils.utils.math.unichar2tex import uni2tex_table

# What a letter may need: a line in the preamble, or a font that the table itself can declare.
T1 = r"\usepackage[T1]{fontenc}"
AMSMATH, AMSSYMB, IFTEX = (rf"\usepackage{{{name}}}" for name in ("amsmath", "amssymb", "iftex"))
CYRILLIC = r"\DeclareFontFamily{U}{wncy}{}\DeclareFontShape{U}{wncy}{m}{n}{<->wncyr10}{}"


class Letter(NamedTuple):
    """A character or formula, which no line break splits. ``width`` is a generous one, in ems."""

    tex: str
    width: float
    needs: frozenset[str] = frozenset()
    styles: tuple[str, ...] = ()  # such as "textbf"


# Computer Modern's widths. Any other sign counts as a wide capital.
WIDTHS = {
    sign: width
    for width, signs in {
        0.28: "il.,:;!'`[]|‘’ı",
        0.34: "fj- \u00a0",
        0.40: "rstI()",
        0.45: "cez",
        0.50: 'ago0123456789/*$"–{}\\~^“”',
        0.56: "kqvxybdhnpuSJ",
        0.69: "BEFLPZ",
        0.79: "ACDGHKNOQRTUVXYw+=<>&@?_",
        0.84: "m%#",
    }.items()
    for sign in signs
}
WIDE = 1.03
ESCAPES = {sign: f"\\{sign}" for sign in "&%$#_{}"} | {
    "\\": r"{\textbackslash}",
    "~": r"{\textasciitilde}",
    "^": r"{\textasciicircum}",
    "<": r"{\textless}",
    ">": r"{\textgreater}",
    "|": r"{\textbar}",
    "[": "{[}",  # at the start of a row, these two would belong to the \\ before it
    "*": "{*}",
    "`": "{`}",  # or ?` is an upturned question mark
    "\u00a0": "~",
    "−": "$-$",
    "·": r"$\cdot$",
    "°": r"$^\circ$",
    "′": "$'$",
    "″": "$''$",
    "‖": r"$\|$",
    "⁄": "/",
    "‐": "-",
}
AS_TYPED = "–—‘’“”…ßæÆœŒøØłŁı¡¿§¶†‡•£€¥¢©®™‰"
ONLY_IN_T1 = {"«": "guillemotleft", "»": "guillemotright", "‹": "guilsinglleft"}
ONLY_IN_T1 |= {"›": "guilsinglright", "„": "quotedblbase", "‚": "quotesinglbase"}
ONLY_IN_T1 |= {"ð": "dh", "Ð": "DH", "þ": "th", "Þ": "TH", "đ": "dj", "Đ": "DJ"}
# Combining marks, each taken from a letter that bears it, and their commands.
ACCENTS = {
    unicodedata.normalize("NFD", sample)[1]: command
    for sample, command in zip("àáâãāăȧäåőǎạșçąḇ", "`'^~=u.\"rHvdcckb", strict=True)
}
MATH_ACCENTS = {"`": "grave", "'": "acute", '"': "ddot", "^": "hat", "=": "bar", "u": "breve"}
# Of the signs whose commands docutils knows, those that LaTeX has, and those that amssymb adds.
SIGNS = (
    "¬±×÷ΓΔΘΛΞΠΣΥΦΨΩαβγδεζηθικλμνξπρςστυφχψωϑϕϖϱϵℑℓ℘ℜℵ←↑→↓↔↕↖↗↘↙↦↩↪↼↽⇀⇁⇌⇐⇑⇒⇓⇔⇕∀∂∃∅∇∈∉∋∏∐∑∓∗∘∙∝∞∠"
    "∣∥∧∨∩∪∫∮∼≀≃≅≈≍≐≠≡≤≥≪≫≺≻⊂⊃⊆⊇⊎⊑⊒⊓⊔⊕⊖⊗⊘⊙⊢⊣⊤⊥⊧⋀⋁⋂⋃⋄⋅⋆⋈⋮⋯⋱⌈⌉⌊⌋△▷▽◁◯♠♡♢♣♭♮♯⟂⟨⟩⪯⪰"
)
AMS_SIGNS = "ϝϰℏ↚↛↞↠↢↣↭↰↱↶↷↺↻⇄⇆⇇⇈⇉⇊⇍⇎⇏⇝∁∄∖∡∤∦∴∵≁≇≊≜≦≧≮≯≰≱≲≳≶≷≼≽≾≿⊀⊁⊈⊉⊊⊋⊞⊟⊠⊨⊬⊭⊲⊳⋉⋊⋘⋙▲▼◊◻◼★✓⧫⩽⩾⪅⪆"
LIKE_LATIN = dict(zip("ΑΒΕΖΗΙΚΜΝΟΡΤΧο", "ABEZHIKMNOPTXo", strict=True))  # Greek without a command
# Every TeX has the AMS's Cyrillic font, where few have the encoding T2A. This is its order.
CYRILLIC_PLACES = {
    sign: rf"\char{place}"
    for start, signs in {
        0: "ЊЉЏЭІЄЂЋњљџэієђћЮЖЙЁѴѲЅЯюжйёѵѳѕя",
        65: "АБЦДЕФГХИЈКЛМНОПЧРСТУВЩШЫЗ",
        94: "ЬЪ",
        97: "абцдефгхијклмнопчрстувщшыз",
        125: "№ьъ",
    }.items()
    for place, sign in enumerate(signs, start)
} | {"Ї": r"\accent32\char4", "ї": r"\accent32\char61"}
# The commands in a formula that surely need no package.
PLAIN_COMMANDS = {uni2tex_table[ord(sign)].strip() for sign in SIGNS} | set(
    re.findall(
        r"\S+",
        r"\frac \sqrt \left \right \le \ge \ne \to \dots \ldots \setminus \bar \hat \tilde "
        r"\overline \mathrm \mathbf \mathit \mathcal \ln \log \exp \min \max \lim \quad",
    )
)


def letters(text: str) -> list[Letter]:
    """A piece of plain text, letter by letter."""
    text = unicodedata.normalize("NFC", text)
    signs = re.findall("--+|.[\u0300-\u036f]{0,2}", text, re.DOTALL)
    dash = Letter("-{}", WIDTHS["-"])  # two hyphens would join into a dash
    return [x for s in signs for x in ([dash] * len(s) if s[:2] == "--" else [_letter(s)])]


def formula(math: str) -> Letter:
    """Inline math, given without its dollar signs."""
    for name, sign in {"[lr]vert": "|", "lt": "<", "gt": ">"}.items():  # as LaTeX alone knows them
        math = re.sub(rf"\\{name}(?![A-Za-z])", sign, math)
    commands = set(re.findall(r"\\[A-Za-z]+", math))
    foreign = {sign: _letter(sign) for sign in math if not sign.isascii()}
    needs = frozenset().union(*(letter.needs for letter in foreign.values()))
    needs |= {AMSMATH, AMSSYMB} if commands - PLAIN_COMMANDS else set()
    # A name such as \log is as wide as its letters, a font's is nothing, and any other is a sign.
    bare = re.sub(r"\\(ln|log|exp|min|max|lim)", r"\1", math)
    bare = re.sub(r"\\(math|text|operator)[a-z]*|[_^{}]", "", bare)
    bare = re.sub(r"\\[A-Za-z]+", "=", bare)
    width = sum(1.35 if sign in "=<>+-" else 0.08 + WIDTHS.get(sign, WIDE) for sign in bare)
    math = "".join(rf"\mbox{{{foreign[s].tex}}}" if s in foreign else s for s in math)
    return Letter("$" + re.sub(r"(?<!\\)([%#])", r"\\\1", math) + "$", width, needs)


def styled(letter: Letter, style: str) -> Letter:
    """The letter within a command such as ``textbf``, which changes its width too."""
    if style == "texttt" and len(letter.tex) == 1:
        width = 0.525
    else:
        width = max(1.16 * letter.width, letter.width + 0.07)
    return letter._replace(width=width, styles=(*letter.styles, style))


@cache
def _letter(sign: str) -> Letter:
    """One character, with any combining marks after it."""
    width = WIDTHS.get(sign, 0.79 if sign in "−±×" else WIDE)
    if sign in ESCAPES:
        return Letter(ESCAPES[sign], width)
    if sign.isspace():
        return Letter(" ", WIDTHS[" "])
    if not sign.isprintable() or sign == "\ufe0f":  # the last only asks for an emoji's colours
        return Letter("", 0)
    if sign.isascii() or sign in AS_TYPED:
        return Letter(sign, width)
    if sign in ONLY_IN_T1:
        return Letter(f"{{\\{ONLY_IN_T1[sign]}}}", width, frozenset([T1]))
    if sign in LIKE_LATIN:
        return Letter(f"${LIKE_LATIN[sign]}$" if sign.islower() else LIKE_LATIN[sign], width)
    if sign in {*SIGNS, *AMS_SIGNS}:
        needs = frozenset([AMSSYMB] if sign in AMS_SIGNS else [])
        return Letter(
            f"${uni2tex_table[ord(sign)].strip()}$", 1.2 if width == WIDE else width, needs
        )
    if sign in CYRILLIC_PLACES:
        tex = rf"{{\usefont{{U}}{{wncy}}{{m}}{{n}}{CYRILLIC_PLACES[sign]}}}"
        return Letter(tex, 0.85 if sign.islower() else 1.15, frozenset([CYRILLIC]))
    return _accented(sign) or _spelt_out(sign) or _unicode_fallback(sign)


def _accented(sign: str) -> Letter | None:
    """A letter with marks, built from its parts."""
    base, *marks = list(unicodedata.normalize("NFD", sign))
    if base == sign or not set(marks) <= set(ACCENTS):
        return None
    tex, width, needs, _ = _letter(base)
    accents = [ACCENTS[mark] for mark in marks]
    if tex.startswith("$") and set(accents) <= set(MATH_ACCENTS):
        for accent in accents:
            tex = rf"$\{MATH_ACCENTS[accent]}{{{tex.strip('$')}}}$"
        return Letter(tex, width, needs)
    if accents and not tex.isalpha():
        return None
    for accent in sorted(accents, key="dckb".__contains__):  # those below must go outside
        tex = rf"\{accent}{{{tex}}}"
    return Letter(tex, max(width, 0.5), needs | ({T1} if "k" in accents else set()))


def _spelt_out(sign: str) -> Letter | None:
    """A raised or lowered sign, a ligature, a fraction and the like, as ordinary signs."""
    plain = unicodedata.normalize("NFKC", sign)
    if plain == sign:
        return None
    parts = letters(plain)
    tex, kind = "".join(part.tex for part in parts), unicodedata.decomposition(sign[0])
    if kind.startswith(("<super>", "<sub>")):
        tex = rf"\text{kind[1:].partition('>')[0]}script{{{tex}}}"
    needs = frozenset().union(*(part.needs for part in parts))
    return Letter(tex, sum(part.width for part in parts), needs)


def _unicode_fallback(sign: str) -> Letter:
    """The sign itself for XeLaTeX and LuaLaTeX, and its number for pdfLaTeX, which would stop."""
    number = "".join(f"[U+{ord(part):04X}]" for part in sign)
    tex = rf"\iftutex {sign}\else{{{number}}}\fi{{}}"
    return Letter(tex, 0.65 * len(number), frozenset([IFTEX]))
