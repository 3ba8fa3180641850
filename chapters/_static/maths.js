// Sets each formula as it nears the window, and fits it to the column.
//
// MathJax's own `ui/lazy` leaves an empty place for a formula that is not yet set, and does not
// hold the page still when one grows. Here the TeX stays until then, for a screen reader to read.
(() => {
  const BREAK_BELOW = 0.9; // rather than shrink more than this, break the line at each \qquad
  const SMALLEST_PIXELS = 11.5; // the size of text whose letters match the smallest formula's
  const PAUSE = 300; // milliseconds for which formulas below the window give way to those in it

  const all = (root = document) => [...root.querySelectorAll(".math:not(.math *)")];
  const isSet = (box) => box.querySelector("mjx-container");
  // In a line of text, the tail of an italic letter would count towards the scrolling width.
  const needs = (box) =>
    box.matches("span") ? (box.querySelector("mjx-math")?.offsetWidth ?? 0) : box.scrollWidth;
  const spills = (box) => needs(box) > box.clientWidth + 1;
  const share = (box) => box.clientWidth / needs(box);

  /** Break, then shrink, then let scroll. Each step measures every box before it changes any. */
  function fit(boxes) {
    for (const box of boxes) {
      box.classList.remove("db-broken", "db-scrolls");
      box.style.removeProperty("font-size");
      box.removeAttribute("tabindex");
    }
    const wide = boxes.filter(spills);
    for (const box of wide.filter((each) => share(each) < BREAK_BELOW))
      box.classList.add("db-broken");
    const sizes = wide.filter(spills).map((box) => {
      const size = Number.parseFloat(getComputedStyle(box).fontSize);
      return [box, Math.max(Math.min(size, SMALLEST_PIXELS), 0.99 * size * share(box))];
    });
    for (const [box, size] of sizes) box.style.fontSize = `${size}px`;
    for (const box of wide.filter(spills)) {
      box.classList.add("db-scrolls");
      box.tabIndex = 0;
    }
  }

  async function set(boxes) {
    try {
      holdingStill(() => {
        const fresh = boxes.filter((box) => !isSet(box));
        if (fresh.length) MathJax.typeset(fresh);
        fit(boxes);
      });
    } catch (error) {
      if (!error.retry) throw error;
      await error.retry; // MathJax is fetching the definition of some command
      await set(boxes);
    }
  }

  /** Set every formula now, as for printing. */
  window.setAllMaths = () => set(all());

  // A folded or hidden formula comes near the window when it is opened. A table is set whole, or
  // its columns would shift.
  const nearby = new IntersectionObserver(
    (entries) => {
      const [now, soon] = [[], []];
      for (const { target, isIntersecting, boundingClientRect: box } of entries) {
        const wanted = box.top < innerHeight ? now : soon;
        if (isIntersecting) wanted.push(...(target.matches("table") ? all(target) : [target]));
      }
      if (now.length) set(now);
      if (soon.length) setTimeout(set, PAUSE, soon);
    },
    { rootMargin: "50% 0px" },
  );

  function watch() {
    nearby.disconnect();
    for (const box of all()) nearby.observe(box.closest("table") ?? box);
  }

  addEventListener("DOMContentLoaded", async () => {
    if (!window.MathJax?.startup?.promise) return;
    await MathJax.startup.promise;
    watch();
    let width = innerWidth;
    addEventListener("resize", () => {
      if (width !== innerWidth) watch();
      width = innerWidth;
    });
    addEventListener("beforeprint", setAllMaths);
  });
})();
