// Adds and removes the rows of a form's tables. An empty row is ignored when the form is saved.
"use strict";

const FIRST_CELL = "input[type=text], select";

function emptied(row) {
  row.querySelectorAll("input, select, textarea, output").forEach((input) => { input.value = ""; });
  return row;
}

document.addEventListener("click", ({ target }) => {
  const body = target.closest(".row-table")?.querySelector("tbody");
  if (target.matches("[data-add-row]")) {
    body.appendChild(emptied(body.lastElementChild.cloneNode(true))).querySelector(FIRST_CELL).focus();
  } else if (target.matches("[data-remove-row]")) {
    const row = emptied(target.closest("tr"));
    if (body.rows.length > 1) {
      (row.nextElementSibling ?? row.previousElementSibling).querySelector(FIRST_CELL).focus();
      row.remove();
    }
    showTotals();
  }
});

function showTotals() {
  for (const output of document.querySelectorAll("[data-total]")) {
    const cells = [...output.closest(".row-table").querySelectorAll(`[name$=".${output.dataset.total}"]`)];
    const total = cells.reduce((sum, cell) => sum + Number(cell.value.replace(",", ".")), 0);
    output.value = Number.isNaN(total) ? "—" : total.toLocaleString(document.documentElement.lang, { maximumSignificantDigits: 12 });
  }
}

document.addEventListener("input", showTotals);
showTotals();
