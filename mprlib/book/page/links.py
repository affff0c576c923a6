"""Rewrite links between the book's pages, for Markdown that is shown outside the book."""

import re

PAGE_LINK = re.compile(
    r"\[(?P<words>[^\[\]]+)\]\((?:\.\./\w+/)?(?P<page>[\w-]+)\.(?:ipynb|md)(?P<part>#[\w-]+)?\)"
)


def to_site(markdown: str, base_url: str = "") -> str:
    """The text with its links leading to the built pages, at ``base_url`` or in the same folder."""
    folder = f"{base_url.rstrip('/')}/" if base_url else ""
    return PAGE_LINK.sub(
        lambda link: f"[{link['words']}]({folder}{link['page']}.html{link['part'] or ''})", markdown
    )


def without_links(markdown: str) -> str:
    """The text with those links reduced to their labels."""
    return PAGE_LINK.sub(r"\g<words>", markdown)
