// Sorting, filtering and saving for every table and plot. The page reads well without any of it.
"use strict";

const FIRST_ROWS = 25;
const FEWEST_ROWS_TO_FILTER = 6;
const MOST_NARROW_COLUMNS = 10;
const NUMBER = /^[≥≤>]? ?(-?\d+(?:\.\d+)?(?:e[-+]?\d+)?)/;
const PLAIN_NUMBER = /^-?[\d.]+(?:[†*]*| to -?[\d.]+)$/;
const LATEX = {
  "\\": "\\textbackslash{}", "~": "\\textasciitilde{}", "^": "\\textasciicircum{}", "<": "\\textless{}",
  ">": "\\textgreater{}", "|": "\\textbar{}", "[": "{[}", "]": "{]}", "*": "{*}", "†": "\\dag{}", "≥": "$\\geq$",
  "≤": "$\\leq$", "÷": "$\\div$", "→": "$\\rightarrow$", "µ": "$\\mu$", "–": "--", "…": "\\dots{}",
};

/** An element with these properties and children. Strings become text, never markup. */
function element(tag, properties, ...children) {
  const made = Object.assign(document.createElement(tag), properties);
  made.append(...children);
  return made;
}

function button(label, onclick) {
  return element("button", { type: "button", onclick }, label);
}

function save(title, extension, type, content) {
  const name = title.toLowerCase().replace(/[^\p{L}\p{N}]+/gu, "-").replace(/^-|-$/g, "") || "routebound";
  const href = URL.createObjectURL(new Blob([content], { type }));
  element("a", { href, download: `${name}.${extension}` }).click();
  setTimeout(() => URL.revokeObjectURL(href), 60000);
}

/** An apostrophe keeps a spreadsheet from taking text for a formula. */
function toCsv(rows) {
  const inert = (text) => (/^\s*[=+\-@]/.test(text) && !PLAIN_NUMBER.test(text) ? `'${text}` : text);
  const quoted = (text) => (/[",;\t\r\n]/.test(text) ? `"${text.replaceAll('"', '""')}"` : text);
  return rows.map((row) => row.map(inert).map(quoted).join(",") + "\r\n").join("");
}

function toLatex([headings, ...rows], textColumns, note) {
  const oneLine = (text) => text.replace(/\s+/g, " ");
  const escape = (text) => oneLine(text).replace(/[^]/gu, (sign) => LATEX[sign] ?? sign.replace(/[&%$#_{}]/, "\\$&"));
  const line = (row) => `${row.map(escape).join(" & ")} \\\\`;
  const alignment = headings.map((_, column) => (column < textColumns ? "l" : "r")).join("");
  const body = [`\\begin{tabular}{${alignment}}`, "\\hline", line(headings), "\\hline", ...rows.map(line), "\\hline"];
  return [...(note ? [`% ${oneLine(note)}`] : []), ...body, "\\end{tabular}", ""].join("\n");
}

/** The rows in the order of one column. In a column of numbers, cells without one come last either way. */
function sorted(rows, column, isText, direction) {
  const collator = new Intl.Collator("en", { numeric: true });
  const keyed = rows.map((row) => {
    const text = row.cells[column].textContent;
    return { row, text, number: isText ? NaN : Number(NUMBER.exec(text)?.[1]) };
  });
  keyed.sort((a, b) => isNaN(a.number) - isNaN(b.number) || direction * (a.number - b.number || collator.compare(a.text, b.text)));
  return keyed.map(({ row }) => row);
}

function enhanceTable(box) {
  const [heading, table] = [box.querySelector("h4"), box.querySelector("table")];
  const [title, textColumns] = [heading.textContent, Number(table.dataset.text)];
  const headings = [...table.tHead.rows[0].cells];
  const texts = (row) => [...row.cells].map((cell) => cell.textContent);
  let rows = [...table.tBodies[0].rows];
  let limit = rows.length > 1.4 * FIRST_ROWS ? FIRST_ROWS : Infinity;
  let matching = rows;

  const filter = element("input", { type: "search", placeholder: "Filter", ariaLabel: `Filter ${title}`, oninput: show });
  const more = Object.assign(button("", () => show((limit = Infinity))), { className: "more" });
  function show() {
    const words = filter.value.toLowerCase().split(/\s+/).filter(Boolean);
    const matches = (text) => words.every((word) => text.includes(word));
    matching = words.length ? rows.filter((row) => matches(texts(row).join(" ").toLowerCase())) : rows;
    rows.forEach((row) => (row.className = "unmatched"));
    matching.forEach((row, index) => (row.className = index < limit ? "" : "beyond"));
    more.textContent = `Show all ${matching.length} rows`;
    more.hidden = matching.length <= limit;
  }

  headings.forEach((cell, column) => {
    const sort = () => {
      const direction = cell.ariaSort === "ascending" ? -1 : 1;
      headings.forEach((other) => other.removeAttribute("aria-sort"));
      cell.setAttribute("aria-sort", direction > 0 ? "ascending" : "descending");
      rows = sorted(rows, column, column < textColumns, direction);
      rows.forEach((row) => table.tBodies[0].append(row));
      show();
    };
    cell.replaceChildren(button(cell.textContent, sort));
  });

  const content = () => [table.tHead.rows[0], ...matching].map(texts);
  const note = box.querySelector(".note")?.textContent;
  box.prepend(element(
    "div",
    { className: "tools" },
    heading,
    ...(rows.length >= FEWEST_ROWS_TO_FILTER ? [filter] : []),
    // The byte order mark tells spreadsheets that the file is UTF-8.
    button("CSV", () => save(title, "csv", "text/csv", `\ufeff${toCsv(content())}`)),
    button("LaTeX", () => save(title, "tex", "application/x-tex", toLatex(content(), textColumns, note))),
  ));
  box.querySelector(".scroll").after(more);
  table.classList.toggle("wide", headings.length > MOST_NARROW_COLUMNS);
  show();
}

function enhanceFigure(figure) {
  const svg = () => new XMLSerializer().serializeToString(figure.querySelector("svg"));
  const saver = button("Save as SVG", () => save(figure.getAttribute("aria-label"), "svg", "image/svg+xml", svg()));
  figure.append(element("div", { className: "tools" }, saver));
}

function enhance(root) {
  root.querySelectorAll(".table").forEach(enhanceTable);
  root.querySelectorAll("figure").forEach(enhanceFigure);
}

enhance(document);
