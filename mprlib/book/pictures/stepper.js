// <mpr-steps> shows one step at a time: a picture, a tally and a sentence. The picture stays an inert image.
if (!customElements.get("mpr-steps")) {
  customElements.define("mpr-steps", class extends HTMLElement {
    connectedCallback() {
      const steps = JSON.parse(this.dataset.steps);
      // With a tabindex a click on the picture gives it the focus, and so the arrow keys.
      Object.assign(this, { className: "mpr-figure mpr-stepper", tabIndex: 0, role: "group" });
      this.innerHTML = `<div class="title"></div><img class="dark-light" alt="The step that the text below describes">
        <div class="tally"></div><div class="controls"><button type="button">Back</button>
        <input type="range" aria-label="Step" min="0" max="${steps.length - 1}" value="0">
        <button type="button">Next</button></div><p aria-live="polite"></p>`;
      const [title, image, tally, controls, sentence] = this.children;
      const [back, slider, next] = controls.children;
      title.textContent = this.ariaLabel;
      const move = (by) => {
        const at = (slider.value = Math.max(0, Math.min(steps.length - 1, slider.valueAsNumber + by)));
        image.src = `data:image/svg+xml,${encodeURIComponent(steps[at].picture)}`;
        tally.textContent = steps[at].tally;
        sentence.textContent = `${at + 1} of ${steps.length}. ${steps[at].sentence}`;
      };
      const play = Object.assign(document.createElement("button"), { type: "button", className: "play", textContent: "Play" });
      if ("play" in this.dataset) controls.prepend(play);
      let timer = null;
      const pause = () => {
        clearInterval(timer);
        [timer, play.textContent, sentence.ariaLive] = [null, "Play", "polite"];
      };
      const atEnd = () => slider.value == slider.max;
      play.onclick = () => {
        if (timer) return pause();
        [play.textContent, sentence.ariaLive] = ["Pause", "off"]; // too quick to be read out
        move(atEnd() ? -steps.length : 1);
        timer = setInterval(() => (move(1), atEnd() && pause()), 450);
      };
      const byHand = (by) => (pause(), move(by));
      slider.oninput = () => byHand(0);
      back.onclick = () => byHand(-1);
      next.onclick = () => byHand(1);
      this.onkeydown = (event) => {
        const by = { ArrowLeft: -1, ArrowRight: 1 }[event.key];
        if (!by) return;
        event.preventDefault();
        event.stopPropagation(); // the book's theme turns the page on these keys
        byHand(by);
      };
      move(0);
    }
  });
}
