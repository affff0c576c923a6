// The reader toggles candidates. The picture holds every look of every node, and we show one of each.
for (const root of document.querySelectorAll(".mpr-puzzle:not([data-ready])")) {
  root.dataset.ready = "yes";
  const { reached, targets, greedy, optimum } = JSON.parse(root.dataset.puzzle);
  const buttons = root.querySelectorAll("button");
  const chosen = new Set();

  const judge = (cost, left) => {
    if (greedy === undefined) {
      if (left) return `Squares still to reach: ${left}.`;
      return cost === optimum ? "The best possible. Well done!" : "All reached, but it can cost less.";
    }
    if (left) return `Targets still uncovered: ${left}.`;
    if (cost === optimum) return "That is the optimum. Well done!";
    if (cost < greedy) return "You beat greedy, but there is a cheaper cover still.";
    return cost === greedy ? "A cover, and level with greedy." : "A cover, but greedy's costs less.";
  };
  const show = (pointedAt) => {
    const entries = [...chosen].flatMap((y) => reached[y]);
    for (const part of root.querySelectorAll("[data-look]")) {
      const { links, candidate, target, look } = part.dataset;
      const y = Number(links ?? candidate);
      const times = Math.min(2, entries.filter((z) => z == target).length);
      const idle = links && y === pointedAt ? "now" : "candidate";
      const wanted = target ? ["uncovered", "covered", "twice"][times] : chosen.has(y) ? "relay" : idle;
      part.style.display = look == wanted ? "" : "none";
    }
    reached.forEach((_, y) => buttons[y].setAttribute("aria-pressed", chosen.has(y)));
    const status = root.querySelector("p");
    const [cost, covered] = [entries.length, new Set(entries).size];
    const rival = greedy === undefined ? "" : ` Greedy's: ${greedy}.`;
    const sentence = `Your cost: ${cost}.${rival} Overlap: ${cost - covered}.\n${judge(cost, targets - covered)}`;
    if (status.textContent !== sentence) status.textContent = sentence; // or it is read out again
  };

  reached.forEach((_, y) => {
    for (const element of [...root.querySelectorAll(`[data-candidate="${y}"]`), buttons[y]]) {
      element.onclick = () => {
        if (!chosen.delete(y)) chosen.add(y);
        show();
      };
      element.onpointerenter = () => show(y);
      element.onpointerleave = () => show();
    }
    buttons[y].onfocus = () => show(y);
    buttons[y].onblur = () => show();
  });
  buttons[reached.length].onclick = () => {
    chosen.clear();
    show();
  };
  show();
}
