
// The filter bar: menus close on Escape or an outside click, pickers search as you type, and
// empty parameters are left out of the URL.
const filterBar = document.querySelector(".filter-bar");
const openMenu = () => document.querySelector(".menu[open]");

document.addEventListener("click", (event) => {
  const menu = openMenu();
  if (menu && !event.composedPath().includes(menu)) menu.open = false;
});

document.addEventListener("keydown", (event) => {
  const menu = openMenu();
  if (event.key !== "Escape" || !menu) return;
  menu.open = false;
  menu.querySelector("summary").focus();
});

function checkbox(name, { value, label }) {
  const row = document.createElement("label");
  const input = Object.assign(document.createElement("input"), { type: "checkbox", name, value });
  row.append(input, Object.assign(document.createElement("span"), { textContent: label }));
  if (label !== value) row.append(Object.assign(document.createElement("small"), { textContent: value }));
  return row;
}

for (const picker of document.querySelectorAll("[data-picker]")) {
  const name = picker.dataset.picker;
  const field = picker.querySelector("input[type=search]");
  const list = picker.querySelector(".options");
  let latestSearch = 0;
  let timer;

  // Checked options stay, and the others are replaced. Returns the best match.
  async function search() {
    const thisSearch = ++latestSearch;
    const query = new URLSearchParams({ for: name, q: field.value });
    const options = await fetch(`${filterBar.dataset.options}?${query}`).then((response) => response.json()).catch(() => null);
    if (!options || thisSearch !== latestSearch) return null;
    const kept = [...list.querySelectorAll("input:checked")];
    const isNew = (option) => !kept.some((input) => input.value.toLowerCase() === option.value.toLowerCase());
    list.replaceChildren(...kept.map((input) => input.parentElement), ...options.filter(isNew).map((option) => checkbox(name, option)));
    if (!options.length) list.append(Object.assign(document.createElement("p"), { textContent: "Nothing matches." }));
    return options[0];
  }

  picker.addEventListener("toggle", () => {
    if (!picker.open) return;
    if (matchMedia("(pointer: fine)").matches) field.focus();
    search();
  });
  field.addEventListener("input", () => {
    clearTimeout(timer);
    timer = setTimeout(search, 120);
  });
  field.addEventListener("keydown", async (event) => {
    if (event.key !== "Enter" || !field.value) return;
    event.preventDefault();
    clearTimeout(timer);
    field.value = (await search())?.value ?? field.value;
    filterBar.requestSubmit();
  });
  // Text in the field is submitted as a name, so it is cleared once an option is chosen.
  list.addEventListener("change", () => (field.value = ""));
}

filterBar?.addEventListener("submit", (event) => {
  event.preventDefault();
  const query = new URLSearchParams();
  for (const [name, value] of new FormData(filterBar)) {
    if (value) query.set(name, query.has(name) ? `${query.get(name)},${value}` : value);
  }
  if (query.has("merged_after") || query.has("merged_before")) ["range", "days"].forEach((name) => query.delete(name));
  if (query.has("compare_after")) query.delete("compare");
  location.assign(location.pathname + (query.size ? `?${query}` : ""));
});

// A custom tooltip shows a bar's title immediately, without the browser's delay.
const tooltip = Object.assign(document.createElement("div"), { className: "tooltip" });
for (const bar of document.querySelectorAll(".plot a")) {
  const title = bar.querySelector("title");
  title.remove();
  bar.addEventListener("pointermove", (event) => {
    tooltip.textContent = title.textContent;
    document.body.append(tooltip);
    const centered = event.clientX - tooltip.offsetWidth / 2;
    tooltip.style.left = `${Math.max(8, Math.min(centered, document.documentElement.clientWidth - tooltip.offsetWidth - 8))}px`;
    tooltip.style.top = `${event.clientY - tooltip.offsetHeight - 12}px`;
  });
  bar.addEventListener("pointerleave", () => tooltip.remove());
}
