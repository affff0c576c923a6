// The theme labels its search button "Search", though it shows "Search Ctrl+K". Someone who speaks
// to their computer says what they see, so the button takes its name from its words.
addEventListener("DOMContentLoaded", () => {
  for (const button of document.querySelectorAll(".search-button-field")) button.removeAttribute("aria-label");
});
