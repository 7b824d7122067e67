"use strict";
// Links and forms fetch the next page and swap it in, so that the focus and the scrolling stay where they were.
// The server holds all state. Status 202 means that it is still working.

const byId = (id) => document.getElementById(id);
const pause = (ms) => new Promise((done) => setTimeout(done, ms));
let queue = Promise.resolve();
let waiting = 0;
let cancelled = false;
let swapping = false;
let released = Promise.resolve();
let byKeyboard = false;
let timer;
// What is on its way, so that it is not sent twice; and how often this tab has proved to be out of date.
const sending = new Set();
let outdated = 0;

// Requests take turns, in the order in which the user made them.
function enqueue(url, options = {}, source = null) {
  waiting++;
  document.body.setAttribute("aria-busy", "true");
  const asOf = outdated;
  const lost = options.body ? "That change may not have been kept. " : "";
  queue = queue
    .then(() => {
      if (!options.body) return visit(seenIn(url), options, source);
      if (asOf !== outdated) return;
      // This tab's own changes since the click do not outdate it, except for Undo and Redo.
      if (!source.matches(".as-shown")) options.body.set("seen", byId("page").dataset.seen);
      return visit(url, options, source);
    })
    .catch(() => say(`The app does not answer. ${lost}If it was stopped, start it again and open the new address.`, true))
    .finally(() => {
      sending.delete(options.key);
      byId("progress").close();
      if (!--waiting) document.body.removeAttribute("aria-busy");
    });
}

function seenIn(address) {
  const url = new URL(address, location.href);
  if (url.searchParams.has("seen")) url.searchParams.set("seen", byId("page").dataset.seen);
  return url.href;
}

async function visit(url, options, source) {
  const parse = async (answer) => new DOMParser().parseFromString(await answer.text(), "text/html");
  let answer = await fetch(url, options);
  cancelled = false;
  while (answer.status === 202) {
    const busy = (await parse(answer)).getElementById("busy");
    byId("doing").textContent = busy.dataset.doing;
    byId("how-far").textContent = busy.textContent;
    if (!byId("progress").open) byId("progress").showModal();
    answer = await (cancelled ? fetch(byId("cancel").dataset.action, { method: "POST" }) : fetch(answer.url));
    if (answer.redirected) cancelled = false;
  }
  byId("progress").close();
  if (answer.status === 413) return say("Those files are too large.", true);
  if (!answer.ok) return say("That did not work. Reload the page and try again.", true);
  if (answer.headers.has("Content-Disposition")) return save(await answer.blob(), nameIn(answer.url));
  const page = await parse(answer);
  if (page.querySelector("[data-stale]")) outdated++;
  // A click that began on the old page must end on it.
  await released;
  show(page, new URL(answer.url + new URL(url, location.href).hash), source, options.isBack);
}

const nameIn = (address) => decodeURIComponent(new URL(address).pathname.split("/").pop());

function save(blob, name) {
  const link = Object.assign(document.createElement("a"), { href: URL.createObjectURL(blob), download: name });
  link.click();
  setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
  say(`Saved ${name}.`);
}

function show(page, url, source, isBack) {
  const isNew = url.pathname !== byId("page").dataset.path;
  const active = document.activeElement;
  const isRefused = page.getElementById("refused") !== null;
  const typed = [...document.querySelectorAll("#page :is(input, textarea)[id]")].filter(
    (box) => isTyped(box) && (box.form === source ? isRefused && !isAuto(box) : box === active || !isAuto(box)),
  );
  const opened = [...document.querySelectorAll("#page details[id]")].map((part) => [part.id, part.open]);
  const scrolled = [...document.querySelectorAll(".scroll")].map((part) => [part.id, part.scrollLeft, part.scrollTop]);

  swapping = true;
  byId("page").replaceWith(page.getElementById("page"));
  swapping = false;
  byId("page").dataset.path = url.pathname;
  byId("page").dataset.search = url.search;
  document.title = page.title;
  if (url.href !== location.href) history[isBack ? "replaceState" : "pushState"](null, "", url);
  if (!isNew || !byId("news").textContent.startsWith("Done")) say(byId("news").textContent);
  if (isNew) {
    scrollTo(0, 0);
  } else {
    for (const [id, open] of opened) if (byId(id) && !id.startsWith("moves")) byId(id).open = open;
    for (const [id, left, top] of scrolled) byId(id)?.scrollTo(left, top);
    for (const box of typed) if (byId(box.id)) byId(box.id).value = box.value;
  }
  const target = url.hash && byId(url.hash.slice(1));
  const next = (!isNew && byId(active.id)) || (target && target.querySelector("input:not([type=hidden]), select")) || byId("heading");
  next.focus({ preventScroll: true });
  if (!isNew && next.id === active.id && next.type === "number" && !isTyped(next)) next.select();
  if (target && !isRefused) target.scrollIntoView();
}

function say(text, stays = false) {
  const status = byId("status");
  status.textContent = text;
  if (!stays) pause(4000).then(() => status.textContent === text && (status.textContent = ""));
}

const isAuto = (control) => control.form?.hasAttribute("data-auto");
const isText = (control) => control.matches("textarea, input:not([type=checkbox], [type=radio], [type=file])");
const isTyped = (control) => isText(control) && control.value !== control.defaultValue;

function send(form) {
  const data = new FormData(form);
  if (form.hasAttribute("data-auto")) for (const box of form.elements) if (isTyped(box)) box.defaultValue = box.value;
  if (form.method === "post") {
    const key = isAuto(form.elements[0]) ? null : JSON.stringify([form.action, ...data]);
    if (key && sending.has(key)) return;
    sending.add(key);
    return enqueue(form.action, { method: "POST", body: data, key }, form);
  }
  enqueue(Object.assign(new URL(form.action), { search: new URLSearchParams(data) }).href, {}, form);
}

addEventListener("submit", (event) => {
  event.preventDefault();
  send(event.target);
});
addEventListener("change", ({ target }) => {
  if (!isAuto(target) || (isText(target) && byKeyboard) || swapping) return;
  // Arrow keys pass through the entries of a menu, and a number's arrows are clicked several times.
  const wait = (byKeyboard && target.type !== "checkbox" && target.type !== "file") || isText(target);
  target.dataset.pending = "";
  clearTimeout(timer);
  if (wait) timer = setTimeout(flush, 600, target);
  else flush(target);
});
addEventListener("focusout", ({ target }) => swapping || flush(target));

function flush(control) {
  if (!isAuto(control) || !(isText(control) ? isTyped(control) : "pending" in control.dataset)) return;
  delete control.dataset.pending;
  send(control.form);
}

addEventListener("keydown", () => (byKeyboard = true), true);
addEventListener("pointerdown", ({ target }) => {
  byKeyboard = false;
  if (!target.closest("a, button, summary, label, input")) return;
  const up = new Promise((done) => addEventListener("pointerup", done, { once: true }));
  released = Promise.race([up, pause(1000)]).then(() => pause(0));
});
addEventListener("click", (event) => {
  // The second click of a double click may land on a page that has changed under it.
  if (event.detail > 1 && event.target.closest("a, button")) return event.preventDefault();
  const link = event.target.closest("a[href]");
  if (!link || link.getAttribute("href").startsWith("#") || event.ctrlKey || event.metaKey || event.shiftKey) return;
  event.preventDefault();
  enqueue(link.href);
});
addEventListener("popstate", () => {
  const { path, search } = byId("page").dataset;
  if (location.pathname !== path || location.search !== search) enqueue(location.href, { isBack: true });
});

addEventListener("dragover", (event) => {
  event.preventDefault();
  byId("drop")?.classList.add("over");
});
addEventListener("dragleave", () => byId("drop")?.classList.remove("over"));
addEventListener("drop", (event) => {
  if (!event.dataTransfer.files.length) return;
  event.preventDefault();
  if (!byId("drop")) return say("Files go on the first page, Files.");
  byId("upload").files = event.dataTransfer.files;
  send(byId("drop"));
});

byId("cancel").addEventListener("click", () => (cancelled = true));
byId("progress").addEventListener("cancel", () => (cancelled = true));
if (byId("busy")) enqueue(location.href, { isBack: true });
else Object.assign(byId("page").dataset, { path: location.pathname, search: location.search });
