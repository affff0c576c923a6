"""Convert a lesson's SVG picture to PDF, PNG or a standalone SVG."""

import re
import shutil
from functools import cache
from importlib.util import find_spec
from pathlib import Path
from tempfile import TemporaryDirectory


def fonts() -> Path:
    """The folder of the DejaVu fonts, which come with Matplotlib."""
    package = find_spec("matplotlib")
    assert package and package.origin
    return Path(package.origin).parent / "mpl-data/fonts/ttf"


@cache
def _load_fonts() -> TemporaryDirectory:
    """Give the converter its fonts, in a folder that lasts as long as this process.

    Matplotlib's own folder also holds a font with a box for every letter. For one letter that
    DejaVu lacks, the converter would use it for the whole label.
    """
    import vl_convert

    folder = TemporaryDirectory(prefix="mprlib-fonts-")
    for font in fonts().glob("DejaVuSans*.ttf"):
        shutil.copyfile(font, Path(folder.name, font.name))
    vl_convert.register_font_directory(folder.name)
    return folder


def converted(svg: str, form: str) -> bytes:
    """The picture as "pdf", "png" or "svg", dark on white wherever it is shown."""
    if form == "svg":  # its style sheet holds the colours of a dark page, and nothing else
        return re.sub(r'(class="mpr-picture"[^>]*>)<style>.*?</style>', r"\1", svg).encode()
    import vl_convert  # which the browser's Python lacks

    _load_fonts()
    return vl_convert.svg_to_pdf(svg) if form == "pdf" else vl_convert.svg_to_png(svg, scale=2)
