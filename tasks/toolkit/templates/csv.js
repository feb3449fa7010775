// A button of class `save` saves the table before it as Brazilian Excel expects a CSV: with
// semicolons, decimal commas and a byte order mark. The page holds the file, so no server is asked.
{
  const isPortuguese = document.documentElement.lang.startsWith("pt");

  const field = (text) => {
    if (text === "–") return "";
    if (/^[+−]?\d[\d.,]*%?$/.test(text)) {
      const plain = isPortuguese ? text.replaceAll(".", "") : text.replaceAll(",", "").replace(".", ",");
      return plain.replace("+", "").replace("−", "-");
    }
    // A spreadsheet would run a name that starts like a formula.
    const inert = /^[=+\-@]/.test(text) ? `'${text}` : text;
    return /[;"]/.test(inert) ? `"${inert.replaceAll('"', '""')}"` : inert;
  };

  const textOf = (node) => node.textContent.replace(/\s+/g, " ").trim();

  // A column with no heading is a drawing. A column of municipalities is followed by their codes.
  const lines = (table) => {
    const [head, ...body] = [...table.rows].map((row) => [...row.cells]);
    const codeIn = (cell) => cell?.querySelector("a")?.hash.match(/^#(\d{7})$/)?.[1];
    const columns = head.flatMap((heading, at) => {
      if (!textOf(heading)) return [];
      const texts = [heading, ...body.map((row) => row[at])].map((cell) => (cell ? textOf(cell) : ""));
      const codes = body.map((row) => codeIn(row[at]) ?? "");
      return codes.some(Boolean) ? [texts, [`${texts[0]} (IBGE)`, ...codes]] : [texts];
    });
    return columns[0].map((_, row) => columns.map((column) => field(column[row])).join(";"));
  };

  addEventListener("click", ({ target }) => {
    if (!target.matches("button.save")) return;
    const table = target.previousElementSibling.querySelector("table");
    const title = table.caption ?? table.closest("details, section").querySelector("summary, h2");
    const name = `${table.closest("[data-subject]")?.dataset.subject ?? ""} ${textOf(title)}`;
    const words = name.normalize("NFD").replace(/\p{M}/gu, "").toLowerCase().match(/[a-z0-9]+/g);
    const link = document.createElement("a");
    const content = `\uFEFF${lines(table).join("\r\n")}\r\n`;
    link.href = URL.createObjectURL(new Blob([content], { type: "text/csv;charset=utf-8" }));
    link.download = `${words.join("-").slice(0, 100)}.csv`;
    link.click();
    setTimeout(() => URL.revokeObjectURL(link.href), 60_000);
  });
}
