// Has a job make a document or an export, shows its progress if it is slow, and then saves the file.
// Without this script the same links and buttons wait for the file.
"use strict";

const DOWNLOAD_POLL_MS = 250;
const UNSEEN_MS = 700;
const NO_WORKER_MS = 2000;
const MOST_PROBLEMS = 10;

function showProblems(row, problems) {
  const lines = problems.slice(0, MOST_PROBLEMS).map(({ code, field, message }) => {
    const place = code ? [code, field].filter(Boolean).join(", ") + ": " : "";
    return place ? place + message : message[0].toUpperCase() + message.slice(1);
  });
  if (problems.length > MOST_PROBLEMS) lines.push("…");
  row.className = "notice bad";
  row.role = "alert";
  row.replaceChildren(...lines.map((text) => Object.assign(document.createElement("div"), { textContent: text })));
  reveal(row);
}

function reveal(row) {
  if (row.hidden) {
    row.hidden = false;
    row.scrollIntoView({ block: "nearest" });
  }
}

async function followJob(job, address, row) {
  const started = Date.now();
  let isHurried = false;
  while (job.status === "queued" || job.status === "running") {
    row.querySelector("[role=status]").textContent = `${row.dataset[job.status]} ${job.name}`;
    if (job.progress) row.querySelector("progress").value = job.progress;
    if (Date.now() - started > UNSEEN_MS) reveal(row);
    if (job.status === "queued" && !isHurried && Date.now() - started > NO_WORKER_MS) {
      // Asking for the file has the server make it, if no worker does.
      fetch(job.file, { method: "HEAD" }).catch(() => null);
      isHurried = true;
    }
    await new Promise((resume) => setTimeout(resume, DOWNLOAD_POLL_MS));
    const answer = await fetch(address).catch(() => null);
    if (answer?.ok) job = await answer.json();
    else if ([401, 403, 404].includes(answer?.status)) return { problems: [{ message: (await answer.json()).detail }] };
  }
  return job;
}

async function download(address) {
  const answer = await fetch(address, { headers: { Prefer: "respond-async" } }).catch(() => null);
  // The server's own page says what is wrong with the request.
  if (answer?.status !== 202) return location.assign(address);

  const list = document.querySelector(".downloads");
  const row = list.querySelector("template").content.firstElementChild.cloneNode(true);
  list.querySelectorAll(".bad").forEach((earlier) => earlier.remove());
  list.append(row);

  const jobAddress = answer.headers.get("Location");
  const headers = { "X-CSRFToken": list.dataset.token };
  const cancel = () => fetch(`${jobAddress}cancel/`, { method: "POST", headers, keepalive: true }).catch(() => null);
  let isCancelled = false;
  row.querySelector("button").addEventListener("click", () => {
    isCancelled = true;
    row.remove();
    cancel();
  });
  addEventListener("pagehide", cancel);
  const job = await followJob(await answer.json(), jobAddress, row);
  removeEventListener("pagehide", cancel);

  if (isCancelled) return;
  if (job.status !== "succeeded") return showProblems(row, job.problems);
  row.remove();
  Object.assign(document.createElement("a"), { href: job.file, download: job.name }).click();
}

document.querySelectorAll("[data-downloads] a").forEach((link) => link.addEventListener("click", (event) => {
  if (event.ctrlKey || event.metaKey || event.shiftKey) return;
  event.preventDefault();
  download(link.href);
}));

document.querySelector("form[data-downloads]")?.addEventListener("submit", (event) => {
  event.preventDefault();
  download(`?${new URLSearchParams(new FormData(event.target, event.submitter))}`);
});
