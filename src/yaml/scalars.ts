/** The unquoted scalars that Metabase's YAML 1.1 parser takes for something other than text. */
export const NULL = /^(?:~|null|Null|NULL|)$/;
export const TRUE = /^(?:yes|Yes|YES|true|True|TRUE|on|On|ON)$/;
export const FALSE = /^(?:no|No|NO|false|False|FALSE|off|Off|OFF)$/;
export const INTEGER =
  /^[-+]?(?:0b_*[01][01_]*|0_*[0-7][0-7_]*|0|[1-9][\d_]*(?::[0-5]?\d)*|0x_*[\da-fA-F][\da-fA-F_]*)$/;
export const FLOAT =
  /^(?:[-+]?(?:\d[\d_]*(?:\.[\d_]*(?:[eE][-+]?\d+)?|[eE][-+]?\d+|(?::[0-5]?\d)+\.[\d_]*)|\._*\d[\d_]*(?:[eE][-+]?\d+)?|\.(?:inf|Inf|INF))|\.(?:nan|NaN|NAN))$/;
export const TIMESTAMP =
  /^\d{4}-(?:\d\d-\d\d|\d\d?-\d\d?(?:[Tt]|[ \t]+)\d\d?:\d\d:\d\d(?:\.\d*)?(?:[ \t]*(?:Z|[-+]\d\d?(?::\d\d)?))?)$/;

const NOT_TEXT = new RegExp(
  [NULL, TRUE, FALSE, INTEGER, FLOAT, TIMESTAMP, /^(?:<<|[-+]?0_+)$/].map((form) => form.source).join("|"),
);

/** Whether this text needs quotes to be read back as text. */
export function looksLikeOtherType(text: string): boolean {
  return NOT_TEXT.test(text);
}

const SURPRISING = /^(?:yes|no|on|off|[-+]?0\d+|\d+(?::\d+)+|\d+e\d{3,}|\d{4}-\d.*)$/i;

/** Spellings that people mean as text, and that Metabase never writes for anything else: `NO`, `010`, `12:30`. */
export function isSurprising(text: string): boolean {
  return text.length > 1 && SURPRISING.test(text) && looksLikeOtherType(text);
}
