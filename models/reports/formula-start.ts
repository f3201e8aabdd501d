/** A spreadsheet runs a cell that starts so as a formula, unless an apostrophe stands before it. */
export const FORMULA_START = /^([\t\r]|\s*[-=+@＝＋－＠])/;
