// Progressive enhancement: every page works without this script.

for (const button of document.querySelectorAll("[data-copy]")) {
  button.hidden = !navigator.clipboard;
  button.addEventListener("click", async () => {
    await navigator.clipboard.writeText(document.getElementById(button.dataset.copy).textContent);
    button.textContent = "Copied";
  });
}

for (const button of document.querySelectorAll("[data-confirm]")) {
  button.addEventListener("click", (event) => {
    if (!confirm(button.dataset.confirm)) event.preventDefault();
  });
}

// Selects the line that a validation error names.
const invalidField = document.querySelector("textarea[aria-invalid]");
const lineMatch = invalidField && document.getElementById(`${invalidField.id}-problem`).textContent.match(/^Line (\d+)/);
if (lineMatch) {
  const lines = invalidField.value.split("\n").slice(0, Number(lineMatch[1]));
  const end = lines.join("\n").length;
  invalidField.setSelectionRange(end - lines.at(-1).length, end);
}

// Polls for updates to part of the page while jobs run, unless the user is interacting with it.
async function refresh() {
  const live = document.querySelector("[data-live]");
  if (!live) return;
  const isInUse = live.querySelector(":focus, details[open]");
  const response = document.hidden || isInUse ? null : await fetch(location.href).catch(() => null);
  if (response?.ok) {
    const page = new DOMParser().parseFromString(await response.text(), "text/html");
    const next = page.querySelector("[data-live]");
    if (next) live.replaceWith(next);
    else location.reload();
  }
  setTimeout(refresh, 3000);
}
setTimeout(refresh, 2000);
