// What needs a script: the ledger's filters, enlarged figures, meanings in place, and the focus.
"use strict";
const all = selector => [...document.querySelectorAll(selector)];
const form = document.querySelector(".filters");

function filterLedger() {
  const { search, ...chosen } = Object.fromEntries(new FormData(form));
  const words = search.toLowerCase().split(/\s+/);
  const rows = all(".ledger tbody tr");
  for (const row of rows) {
    const text = row.textContent.toLowerCase();
    row.hidden = !(words.every(word => text.includes(word))
      && Object.entries(chosen).every(([name, value]) => !value || row.dataset[name] === value));
  }
  document.getElementById("shown").textContent = rows.filter(row => !row.hidden).length;
}

function readFilters() {
  const query = new URLSearchParams(location.search);
  for (const field of form.querySelectorAll("[name]")) field.value = query.get(field.name) ?? "";
  for (const list of form.querySelectorAll("select")) list.selectedIndex = Math.max(list.selectedIndex, 0);
  filterLedger();
}

function writeFilters() {
  filterLedger();
  const address = new URL(location.href);
  address.search = new URLSearchParams([...new FormData(form)].filter(([, value]) => value));
  address.hash = "claims";
  history.replaceState(history.state, "", address);
}

if (form) {
  form.hidden = false;
  form.addEventListener("input", writeFilters);
  form.addEventListener("submit", event => event.preventDefault());
  form.addEventListener("reset", () => setTimeout(writeFilters));  // the fields are cleared after it
  readFilters();
}

function showMeaning(link) {
  const box = document.getElementById("meaning");
  box.replaceChildren(...document.getElementById(decodeURIComponent(link.hash.slice(1))).cloneNode(true).childNodes);
  box.showPopover();
  const place = link.getBoundingClientRect();
  const left = Math.min(place.left, document.documentElement.clientWidth - box.offsetWidth - 8);
  box.style.left = `${scrollX + Math.max(8, left)}px`;
  box.style.top = `${scrollY + place.bottom + 4}px`;
}

function enlarge(picture) {
  const dialog = document.getElementById("enlarged");
  const copy = Object.assign(new Image(), { src: picture.src, alt: picture.alt });
  dialog.lastElementChild.replaceChildren(copy);
  dialog.onclick = () => dialog.close();
  dialog.showModal();
}

document.addEventListener("click", event => {
  const link = event.target.closest("a[href^='#']"), zoom = event.target.closest(".zoom");
  if (zoom) {
    enlarge(zoom.firstElementChild);
  } else if (link?.matches(".term") && "popover" in link) {
    event.preventDefault();
    showMeaning(link);
  } else if (link) {
    history.replaceState({ link: all("a").indexOf(link) }, "");
  }
});

// Back returns the keyboard to the link that was followed, once the browser has moved the focus.
addEventListener("popstate", ({ state }) => {
  if (form) readFilters();
  if (state) setTimeout(() => all("a")[state.link]?.focus({ preventScroll: true }));
});

let folded = [];
addEventListener("beforeprint", () => {
  folded = all("details:not([open])");
  for (const each of folded) each.open = true;
});
addEventListener("afterprint", () => {
  for (const each of folded) each.open = false;
});

// A page that was opened from a disk may not list files, but it may try to load a picture.
const figure = document.querySelector("figure.picture");
if (figure) {
  const probe = new Image();
  probe.onerror = () => {
    document.getElementById("alone").hidden = false;
    for (const link of all("a.file")) link.removeAttribute("href");
  };
  probe.src = figure.id.split("/").map(encodeURIComponent).join("/");
}
