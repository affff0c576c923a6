// The reader toggles candidates. The picture holds every look of every node, and we show one of each.
for (const root of document.querySelectorAll(".mpr-puzzle:not([data-ready])")) {
  root.dataset.ready = "yes";
  const { reached, targets, greedy, optimum } = JSON.parse(root.dataset.puzzle);
  const buttons = root.querySelectorAll("button");
  const chosen = new Set();
  const opening = root.classList.contains("mpr-opening");

  const watch = Object.assign(document.createElement("button"), { type: "button", className: "watch", textContent: "Watch a program evolve an answer" });
  watch.onclick = () => {
    const play = document.querySelector(".mpr-stepper .play");
    play.closest(".mpr-stepper").scrollIntoView({ block: "center" });
    play.focus({ preventScroll: true });
    if (play.textContent == "Play") play.click();
  };

  const judge = (cost, left) => {
    if (opening) {
      if (left) return `Squares still to reach: ${left}.`;
      if (cost > optimum) return "All reached, but it can cost less.";
      return `The best possible! Greedy, the usual rule, pays ${greedy}. So how would a program find your ${cost}?`;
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
    const rival = opening ? "" : ` Greedy's: ${greedy}.`;
    const sentence = `Your cost: ${cost}.${rival} Overlap: ${cost - covered}.\n${judge(cost, targets - covered)}`;
    if (status.textContent !== sentence) status.textContent = sentence; // or it is read out again
    // A solved opening leads on to the page's step-through that can play, if it has one.
    const play = document.querySelector(".mpr-stepper .play");
    if (!(opening && play && cost === optimum && covered === targets)) watch.remove();
    else if (!watch.isConnected) root.appendChild(watch).scrollIntoView({ block: "nearest" });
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
