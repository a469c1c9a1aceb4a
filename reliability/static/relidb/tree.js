// Opens and closes the branches of the tree table, fetching each when it is first asked for.
"use strict";

async function rowsAt(address) {
  const response = await fetch(address);
  // After a log-out or a deletion, the whole page says what has happened.
  if (!response.ok || response.redirected) return location.reload() ?? [];
  const holder = document.createElement("template");
  holder.innerHTML = await response.text();
  return [...holder.content.children];
}

async function setOpen(toggle, open) {
  if ((toggle.ariaExpanded === "true") === open || toggle.ariaBusy === "true") return;
  const row = toggle.closest("tr");
  if (open) {
    toggle.ariaBusy = "true";
    row.after(...await rowsAt(toggle.dataset.branch).finally(() => { toggle.ariaBusy = "false"; }));
  } else {
    while (Number(row.nextElementSibling?.dataset.depth) > Number(row.dataset.depth)) row.nextElementSibling.remove();
  }
  toggle.ariaExpanded = String(open);
}

async function showMore(button) {
  button.disabled = true;
  const rows = await rowsAt(button.dataset.more).finally(() => { button.disabled = false; });
  button.closest("tr").replaceWith(...rows);
  rows[0]?.querySelector("th a")?.focus();
}

document.addEventListener("click", ({ target }) => {
  if (target.matches("[data-branch]")) setOpen(target, target.ariaExpanded !== "true");
  else if (target.matches("[data-more]")) showMore(target);
});

// Arrows go from row to row, and open or close a branch, so that Tab need not visit every link.
document.addEventListener("keydown", (event) => {
  const row = event.target.closest(".tree tbody tr");
  if (!row || event.altKey || !event.key.startsWith("Arrow")) return;
  event.preventDefault();
  const neighbour = { ArrowDown: row.nextElementSibling, ArrowUp: row.previousElementSibling };
  const toggle = row.querySelector("[data-branch]");
  if (event.key in neighbour) neighbour[event.key]?.querySelector(".branch a, [data-more]")?.focus();
  else if (toggle) setOpen(toggle, event.key === "ArrowRight");
});

document.querySelector("#focus .branch a")?.focus();
