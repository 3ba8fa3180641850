"""Bring out the whole of a page, as a reader who goes through it would, and watch its requests."""


def requests_outside(context, home):
    """Return a list, which gains each address asked for that does not start with `home`."""
    outside, inside = [], (home, "data:", "blob:")
    context.on("request", lambda asked: asked.url.startswith(inside) or outside.append(asked.url))
    return outside


# Every frame of a fold, a menu or a spinner would be painted, with no graphics card.
NO_MOTION = """const sheet = new CSSStyleSheet();
sheet.replaceSync("*, ::before { transition: none !important; animation: none !important; }");
document.adoptedStyleSheets = [sheet];"""

READ_THROUGH = """async () => {
  for (const skip of document.querySelectorAll(".guess .db-actions > button:not(.db-main)"))
    skip.click();
  const unfolded = ".db-exhibit:not(.toggle-hidden *, details:not([open]) *)";
  for (const figure of document.querySelectorAll(unfolded)) {
    for (let frames = 0; figure.querySelector("[type=db-waiting]"); frames++) {
      if (frames > 100) throw Error("An exhibit in view did not start");
      figure.scrollIntoView();
      await new Promise(requestAnimationFrame);
    }
  }
  document.documentElement.classList.remove("db-from-the-top"); // so every height is the true one
  scrollTo(0, 0);
}"""

# Shows all that is folded or waits for a guess, and gives each displayed formula's fit.
FORMULAS = """async () => {
  const boxes = [...document.querySelectorAll("article div.math")];
  for (const box of boxes) {
    for (let each = box; each.tagName !== "ARTICLE"; each = each.parentElement) {
      if (each.tagName === "DETAILS") each.open = true;
      if (getComputedStyle(each).display === "none")
        each.style.setProperty("display", "block", "important");
      each.removeAttribute("hidden");
    }
  }
  await window.MathJax?.startup.promise;
  await setAllMaths();
  return boxes.map((box) => ({
    room: box.clientWidth,
    scrolls: box.scrollWidth > box.clientWidth + 1,
    cue: getComputedStyle(box, "::after").content.includes("Scroll") && box.tabIndex === 0,
    size: parseFloat(getComputedStyle(box).fontSize),
  }));
}"""
