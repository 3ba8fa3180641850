"""Bring out the whole of a page, as a reader who goes through it would."""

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
