// All that a reader does on a page of the website. It starts before the page is first drawn.

import { createPython } from "../game/python.js";
import { addressDownloads } from "./download.js";
import { showProgress } from "./progress.js";
import { askAnswer, askGuess } from "./question.js";
import { tryIt } from "./try-it.js";
import { exposeTargets } from "./veil.js";

/** Send a link to a part that is now on the chapter's second page on to that page. */
function forward(moved) {
  const id = decodeURIComponent(location.hash.slice(1));
  const page = Object.keys(moved).find((name) => moved[name].includes(id));
  if (page && !document.getElementById(id)) location.replace(page + location.hash);
}

export function start({ tasks, moved, python }) {
  const site = new URL("..", document.currentScript.src).href;
  const page = location.pathname
    .split("/")
    .at(-1)
    .replace(/(\.html)?$/, ".html");
  document.documentElement.classList.add("db-scripted");
  addressDownloads(site);

  function begin() {
    forward(moved[page] ?? {});
    addEventListener("hashchange", () => forward(moved[page] ?? {}));
    const runtime = createPython({ ...python, runtime: site + python.runtime });
    for (const guess of document.querySelectorAll(".guess")) askGuess(guess);
    for (const box of document.querySelectorAll(".answer-box")) askAnswer(box);
    for (const cell of document.querySelectorAll(".try-it")) tryIt(cell, cell.id, runtime);
    exposeTargets();
    showProgress(tasks);
  }
  document.addEventListener("readystatechange", begin, { once: true });
}
