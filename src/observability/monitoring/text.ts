// Users' text inside the languages of Prometheus and Grafana.

const hex = (character: string) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`;

/** Some YAML parsers take these for line breaks, or refuse them. */
const UNPRINTABLE = /[\p{Cc}\u2028\u2029\ufeff\ufffe\uffff]/gu;

/**
 * A string of PromQL or of Go's templates. Grafana replaces `$name` and `[[name]]` anywhere in a query, so those
 * are escaped as well.
 */
export const quoted = (text: string): string =>
  JSON.stringify(text)
    .replace(UNPRINTABLE, hex)
    .replace(/\$|\[(?=\[)/g, hex);

/** A regular expression of RE2 that matches these texts and no other. */
export const anyOf = (texts: readonly string[]): string =>
  texts.map((text) => text.replace(/[\\^$.*+?()[\]{}|]/g, "\\$&")).join("|");

/** An alert's labels and annotations are templates. This gives one that prints the text as it is. */
export const verbatim = (text: string): string =>
  text.replace(
    new RegExp(`(?:\\{*${UNPRINTABLE.source}|\\{\\{)(?:\\{|${UNPRINTABLE.source})*`, "gu"),
    (run) => `{{ ${quoted(run)} }}`,
  );

/** The inside of a PromQL string, for the value of a Grafana variable, whose list is split at "," and " : ". */
export const variableValue = (text: string): string => quoted(text).slice(1, -1).replace(/[,\s]/g, hex);
