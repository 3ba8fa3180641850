// Leaves what is out of sight until it nears the window. See also tools/site/speed.py.
(() => {
  // Sections are laid out as they come near (book.css), so their heights are guesses until then.
  // That is only for a reader who starts at the top: a return to some place needs true heights.
  if (!location.hash && performance.getEntriesByType("navigation")[0]?.type === "navigate")
    document.documentElement.classList.add("db-from-the-top");

  /** Make a change without moving the place that a link led to, or else the text being read. */
  window.holdingStill = (change) => {
    if (!scrollY) return change();
    const top = (element) => element.getBoundingClientRect().top;
    const shown = (element) =>
      element.checkVisibility?.({ contentVisibilityAuto: true }) !== false &&
      element.getClientRects().length &&
      top(element) >= 0 &&
      top(element) < innerHeight;
    const places = [":target", "article :is(h1, h2, h3, p, div.math)"];
    const held = places.flatMap((each) => [...document.querySelectorAll(each)]).find(shown);
    const before = held && top(held);
    change();
    if (held && Math.abs(top(held) - before) > 1) scrollBy(0, top(held) - before);
  };

  const exhibits = new IntersectionObserver(
    (entries) => {
      for (const { target } of entries.filter((entry) => entry.isIntersecting)) {
        exhibits.unobserve(target);
        const waiting = target.querySelector("script[type=db-waiting]");
        const script = Object.assign(document.createElement("script"), { text: waiting.text });
        holdingStill(() => waiting.replaceWith(script));
      }
    },
    { rootMargin: "50% 0px" },
  );

  // A box that scrolls must be within reach of the keyboard.
  const SCROLLERS = "pre, .cell_output > .output, .pst-scrollable-table-container";
  const scrollers = new ResizeObserver((entries) => {
    for (const { target: box, contentRect } of entries) {
      if (!contentRect.width) continue;
      const scrolls = box.scrollWidth > box.clientWidth || box.scrollHeight > box.clientHeight;
      box.tabIndex = scrolls ? 0 : -1;
    }
  });

  addEventListener("DOMContentLoaded", () => {
    for (const script of document.querySelectorAll("script[type=db-waiting]"))
      exhibits.observe(script.parentElement);
    for (const box of document.querySelectorAll(SCROLLERS)) scrollers.observe(box);
  });
})();
