// Numbers in the page's language. Text enters the page only as textContent, never as markup.
const byId = (id) => document.getElementById(id);

function formatter(options) {
  const format = new Intl.NumberFormat(document.documentElement.lang, options).format;
  return (value) => (value == null ? "–" : format(value).replace("-", "−"));
}
const whole = formatter({ maximumFractionDigits: 0 });
const tenths = formatter({ minimumFractionDigits: 1 });
const compact = formatter({ notation: "compact", maximumSignificantDigits: 7 });
const percent = formatter({ style: "percent", minimumFractionDigits: 1 });
const roundPercent = formatter({ style: "percent", maximumFractionDigits: 1 });
const signedPercent = formatter({ style: "percent", minimumFractionDigits: 2, signDisplay: "always" });

function append(parent, tag, text, attributes = {}) {
  const node = document.createElementNS(parent.namespaceURI, tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.textContent = text;
  return parent.appendChild(node);
}
