// The parts of _toc.yml that the sidebar folds, unless the present page is in them.
const FOLDED_PARTS = ["Side studies", "Past the paper", "Appendix", "Reference"];

addEventListener("DOMContentLoaded", () => {
  for (const caption of document.querySelectorAll(".bd-links p.caption")) {
    if (!FOLDED_PARTS.includes(caption.textContent.trim())) continue;
    const pages = caption.nextElementSibling;
    const [part, summary] = ["details", "summary"].map((tag) => document.createElement(tag));
    summary.textContent = caption.textContent;
    part.open = pages.classList.contains("current");
    part.append(summary, pages);
    caption.replaceWith(part);
  }

  // The theme labels its search button "Search", though it shows "Search Ctrl+K". Voice control
  // needs the visible words as the button's name.
  for (const button of document.querySelectorAll(".search-button-field")) button.removeAttribute("aria-label");
});
