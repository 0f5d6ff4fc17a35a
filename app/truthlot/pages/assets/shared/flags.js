// The service's messages name flags, where the pages have controls.

const CONTROLS = [
  [/ \(over HTTP, [^)]*\)/g, ""],
  [/(?:pass )?--decimal (point|comma)/g, "choose the decimal $1"],
  [/: --encoding \w+/g, " under “Encoding”"],
  [/pass --items FILE/g, "choose an items file"],
  [/with --items/g, "in an items file"],
];

export function withoutFlags(message) {
  return CONTROLS.reduce((text, [flag, control]) => text.replace(flag, control), message);
}
