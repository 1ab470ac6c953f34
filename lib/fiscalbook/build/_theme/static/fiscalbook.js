// Downloads, the titles of solutions, and equations on a narrow screen.
"use strict";

// A browser shows a page's source instead of saving it, and at a file:// address it ignores the
// attribute `download`. So the build writes each source again as a script, which calls this.
function fiscalbookSave(text) {
  const link = document.createElement("a");
  link.href = URL.createObjectURL(new Blob([text], { type: "application/octet-stream" }));
  link.download = document.currentScript.dataset.name;
  link.click();
}

document.addEventListener("click", (event) => {
  const link = event.target.closest(".btn-download-source-button");
  if (!link) return;
  event.preventDefault();
  const script = document.createElement("script");
  script.src = `${link.href}.js`;
  script.dataset.name = decodeURIComponent(link.pathname.split("/").pop());
  script.onerror = () => location.assign(link.href);
  document.head.append(script);
});

// A solution's title is a link to its exercise, and sphinx-togglebutton hears only clicks beside it.
document.addEventListener("click", (event) => {
  const title = event.target.closest(".solution.toggle > .admonition-title");
  if (!title || event.target === title || event.target.closest(".toggle-button")) return;
  event.preventDefault();
  event.stopPropagation();
  title.click();
}, true);

// MathJax 3 cannot break a line. An equation that is too wide shrinks while it stays legible, and
// beyond that it scrolls, with a line that says so.
const SMALLEST_PIXELS = 12;

function fitEquations() {
  const boxes = [...document.querySelectorAll("article div.math:has(> mjx-container)")];
  const part = (box, name) => box.querySelector(name);
  const excess = (box) => part(box, "mjx-math").offsetWidth /
    (box.clientWidth - (part(box, ".eqno")?.offsetWidth ?? 0));
  for (const box of boxes) box.style.fontSize = "";
  const wide = boxes.filter((box) => box.clientWidth && excess(box) > 1);
  wide.forEach(dropLeftMargin);
  const sizes = wide.map((box) => parseFloat(getComputedStyle(part(box, "mjx-math")).fontSize));
  const fitting = wide.map((box, k) => sizes[k] * Math.min(1, 0.99 / excess(box)));
  for (const box of boxes) box.classList.remove("fb-scrolls");
  wide.forEach((box, k) => {
    box.style.fontSize = `${100 * Math.max(fitting[k], SMALLEST_PIXELS) / sizes[k]}%`;
    box.classList.toggle("fb-scrolls", fitting[k] < SMALLEST_PIXELS);
  });
}

// To centre a numbered equation, MathJax leaves as much room on its left as the number takes.
function dropLeftMargin(box) {
  const table = box.querySelector('mjx-mtable[width="full"] > mjx-table');
  const margin = parseFloat(table?.style.marginLeft);
  if (!margin) return;
  table.style.marginLeft = "0";
  const narrow = ({ style }, name) => style[name] = `${parseFloat(style[name]) - margin}em`;
  narrow(box.querySelector("mjx-container"), "minWidth");
  narrow(table.parentElement, "minWidth");
  narrow(box.querySelector("mjx-labels"), "width");
}

addEventListener("load", async () => {
  if (!window.MathJax?.startup?.promise) return;
  await MathJax.startup.promise;
  await document.fonts.ready;
  let last = 0;
  new ResizeObserver(([{ contentRect }]) => {
    if (contentRect.width !== last) requestAnimationFrame(fitEquations);
    last = contentRect.width;
  }).observe(document.querySelector("article"));
  document.addEventListener("toggle", fitEquations, true);
});
