"""Links between the book's pages, for Markdown that is shown somewhere else."""

import re

PAGE_LINK = re.compile(
    r"\[(?P<words>[^\[\]]+)\]\((?:\.\./\w+/)?(?P<page>[\w-]+)\.(?:ipynb|md)(?P<part>#[\w-]+)?\)"
)


def to_site(markdown: str, address: str = "") -> str:
    """The text with its links leading to the built pages, at ``address`` or in the same folder."""
    folder = f"{address.rstrip('/')}/" if address else ""
    return PAGE_LINK.sub(
        lambda link: f"[{link['words']}]({folder}{link['page']}.html{link['part'] or ''})", markdown
    )


def without_links(markdown: str) -> str:
    """The text with only the words of those links."""
    return PAGE_LINK.sub(r"\g<words>", markdown)
