// Writes api-report.md from the declarations in dist/. With --check, it fails if the file is stale.
import { spawnSync } from "node:child_process";
import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
// TypeScript 7 has no stable compiler API.
import ts from "typescript-5";
import { entryPoints, root } from "./project.mjs";

const REPORT = join(root, "api-report.md");

const program = ts.createProgram(
  entryPoints.map(({ types }) => join(root, types)),
  { module: ts.ModuleKind.NodeNext, target: ts.ScriptTarget.ESNext, types: [] },
);
const checker = program.getTypeChecker();
const printer = ts.createPrinter({ removeComments: true, newLine: ts.NewLineKind.LineFeed });

const original = (symbol) =>
  symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol;

/** The top-level statements of this package that declare a symbol. */
function statementsOf(symbol) {
  return (original(symbol).declarations ?? [])
    .map((node) => (ts.isVariableDeclaration(node) ? node.parent.parent : node))
    .filter((node) => node.parent && ts.isSourceFile(node.parent))
    .filter(
      ({ parent }) =>
        !program.isSourceFileFromExternalLibrary(parent) && !program.isSourceFileDefaultLibrary(parent),
    );
}

/** Leaves out where a declaration lives, so that moving a file doesn't change the report. */
function print(statement) {
  return printer
    .printNode(ts.EmitHint.Unspecified, statement, statement.getSourceFile())
    .replace(/^(export )?(declare )?/, "")
    .replace(/import\("\.[^"]*"\)\./g, "");
}

function exportsOf({ types }) {
  const file = program.getSourceFile(join(root, types));
  if (!file) throw new Error(`${types} is missing. Run "npm run build" first.`);
  return checker
    .getExportsOfModule(checker.getSymbolAtLocation(file))
    .sort((a, b) => (a.name < b.name ? -1 : 1));
}

function exportLine(symbol) {
  const isValue =
    original(symbol).flags & ts.SymbolFlags.Value &&
    !symbol.declarations.some(ts.isTypeOnlyImportOrExportDeclaration);
  const { name } = original(symbol);
  return `- ${isValue ? "" : "type "}\`${symbol.name}\`${name === symbol.name ? "" : `, declared as \`${name}\``}`;
}

/** A type that isn't exported still shapes the API when an export mentions it. */
function reachableFrom(statements) {
  const found = new Set(statements);
  function visit(node) {
    const symbol = ts.isIdentifier(node) && checker.getSymbolAtLocation(node);
    if (symbol) for (const statement of statementsOf(symbol)) found.add(statement);
    ts.forEachChild(node, visit);
  }
  for (const statement of found) visit(statement);
  return [...found];
}

/** By name, and overloads in their own order. */
function codeBlock(statements) {
  const nameOf = (statement) => (statement.declarationList?.declarations[0] ?? statement).name.text;
  const sorted = statements.toSorted((a, b) => Number(nameOf(a) > nameOf(b)) - Number(nameOf(a) < nameOf(b)));
  return `\`\`\`ts\n${sorted.map(print).join("\n\n")}\n\`\`\``;
}

function render() {
  const exported = [...new Set(entryPoints.flatMap(exportsOf).flatMap(statementsOf))];
  const mentioned = reachableFrom(exported).slice(exported.length);
  const sections = [
    "# The public API",
    "`npm run api-report` writes this file from the built declarations, and CI fails while it is stale.",
    ...entryPoints.flatMap((entry) => [`## ${entry.name}`, exportsOf(entry).map(exportLine).join("\n")]),
    "## Declarations",
    codeBlock(exported),
    "## Mentioned by those, but not exported",
    codeBlock(mentioned),
  ];
  return `${sections.join("\n\n")}\n`;
}

const report = render();
if (!process.argv.includes("--check")) {
  writeFileSync(REPORT, report);
} else if (report !== readFileSync(REPORT, "utf8")) {
  spawnSync("diff", ["-u", REPORT, "-"], { input: report, stdio: ["pipe", "inherit", "inherit"] });
  console.error(
    'The public API has changed. If that is meant, run "npm run api-report" and commit the result.',
  );
  process.exitCode = 1;
}
