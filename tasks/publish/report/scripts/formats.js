// Numbers in the page's language. Text enters the page only as textContent, never as markup.
const byId = (id) => document.getElementById(id);

function formatter(options) {
  const format = new Intl.NumberFormat(document.documentElement.lang, options).format;
  return (value) => (value == null ? "–" : format(value).replace("-", "−"));
}
const whole = formatter({ maximumFractionDigits: 0 });
const signed = formatter({ signDisplay: "exceptZero" });
const tenths = formatter({ minimumFractionDigits: 1 });
const compact = formatter({ notation: "compact", maximumSignificantDigits: 7 });
const percent = formatter({ style: "percent", minimumFractionDigits: 1 });
const signedPercent = formatter({ style: "percent", minimumFractionDigits: 2, signDisplay: "always" });

function append(parent, tag, text, attributes = {}) {
  const node = document.createElementNS(parent.namespaceURI, tag);
  for (const [name, value] of Object.entries(attributes)) node.setAttribute(name, value);
  node.textContent = text;
  return parent.appendChild(node);
}

// Fills in a text as Python would: `{name}`, `{name:,}`, `{name:+,}`, `{name:.1f}` or `{name:+.1%}`.
function filled(text, valueOf) {
  return text.replace(/\{(\w+):?([^}]*)\}/g, (_, name, format) => {
    if (!format) return valueOf(name);
    const digits = format.match(/\d/)?.[0];
    return formatter({
      style: format.endsWith("%") ? "percent" : "decimal",
      minimumFractionDigits: digits,
      maximumFractionDigits: format.endsWith("%") ? digits : undefined,
      signDisplay: format[0] === "+" ? "always" : "auto",
    })(Number(valueOf(name)));
  });
}

// A text of `[script]` in texts.toml.
const say = (key, values = {}) => filled(data.texts[key], (name) => values[name]);

// Undoes `packed` in packing.py.
const DIGITS = Array.from({ length: 92 }, (_, i) => String.fromCharCode(35 + i)).filter((one) => !"<\\".includes(one));
const [ENDING, GOING_ON] = [72, 18];

function unpacked(text = "", order = 2) {
  const values = [];
  let [value, change, number, weight] = [0, 0, 0, 1];
  for (const character of text) {
    const digit = DIGITS.indexOf(character);
    if (digit < 0) {
      values.push(null);
      continue;
    }
    number += digit * weight;
    weight *= GOING_ON;
    if (digit >= ENDING) continue;
    change = (order === 2 ? change : 0) + (number % 2 ? -(number + 1) / 2 : number / 2);
    values.push((value += change));
    [number, weight] = [0, 1];
  }
  return values;
}
