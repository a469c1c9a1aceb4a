// Adds and removes the rows of a form's tables. An empty row is ignored when the form is saved.
"use strict";

const FIRST_CELL = "input[type=text], select";

function emptied(row) {
  row.querySelectorAll("input, select, textarea").forEach((input) => { input.value = ""; });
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
  }
});
