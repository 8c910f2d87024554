// Turns YAML into a bounded tree that still knows each value's line and spelling.
import {
  Composer,
  type Document,
  isAlias,
  isMap,
  isScalar,
  isSeq,
  Lexer,
  LineCounter,
  type ParsedNode,
  Parser,
} from 'yaml';
import { limit } from './limits.ts';
import { type Findings, fileError, type ManifestError } from './problem.ts';

export type Tree = { line: number } & (
  | { kind: 'map'; entries: Map<string, Tree> }
  | { kind: 'list'; items: Tree[] }
  | { kind: 'scalar'; value: unknown; text: string }
);

const QUOTE = 'Check the indentation, and put quotes around a value that has ": " in it or starts with a symbol.';
const SYNTAX_CURES: Record<string, string> = {
  TAB_AS_INDENT: 'Indent with spaces.',
  BAD_DQ_ESCAPE: 'Use single quotes around a value with backslashes.',
};

// What comes along with text copied from a web page. The parser's own message would not name it.
const PASTED: [pattern: RegExp, message: string, cure: string][] = [
  [/^```/, 'This line is a Markdown code fence.', 'Remove the lines with ```.'],
  [
    /^[ -]*(\w[\w-]*:)?\u00a0/,
    'This line has a no-break space where YAML needs a plain one.',
    'Type the spaces again.',
  ],
];

function refusePasted(text: string, file: string): void {
  const lines = text.split('\n');
  for (const [pattern, message, cure] of PASTED) {
    const index = lines.findIndex((line) => pattern.test(line));
    if (index >= 0) throw fileError(file, message, cure, index + 1);
  }
}

export function parseTree(text: string, file: string, findings: Findings): Tree {
  const maxDepth = limit('BLOCKYARD_MANIFEST_MAX_DEPTH', file);
  const maxAliases = limit('BLOCKYARD_MANIFEST_MAX_ALIASES', file);
  const maxBytes = limit('BLOCKYARD_MANIFEST_MAX_BYTES', file);
  const counter = new LineCounter();
  const lineAt = (offset: number): number => counter.linePos(offset).line;
  const anchors = new Map<string, ParsedNode>();
  const targets = new Map<ParsedNode, ParsedNode | undefined>();
  const seen = new Set<ParsedNode>();
  let aliases = 0;
  let repeatedBytes = 0;

  function tooDeep(line: number): ManifestError {
    const cure = 'Flatten it, or raise BLOCKYARD_MANIFEST_MAX_DEPTH.';
    return fileError(file, `The file is nested more than ${maxDepth} levels deep.`, cure, line);
  }

  function parse(): Document.Parsed | undefined {
    counter.addNewLine(0);
    const parser = new Parser(counter.addNewLine);
    const tokens = [];
    for (const lexeme of new Lexer().lex(text)) {
      for (const token of parser.next(lexeme)) tokens.push(token);
      // Refusing here spares parsing the rest. Beside the collections, the stack holds the document and a scalar.
      if (parser.stack.length > maxDepth + 2) throw tooDeep(lineAt(parser.offset));
    }
    const documents = [...new Composer({ uniqueKeys: false }).compose([...tokens, ...parser.end()], true, text.length)];
    const [error] = documents.flatMap(({ errors }) => errors);
    if (error) {
      refusePasted(text, file);
      throw fileError(
        file,
        `This is not YAML: ${error.message}.`,
        SYNTAX_CURES[error.code] ?? QUOTE,
        lineAt(error.pos[0]),
      );
    }
    const [first, second] = documents.filter(({ contents }) => contents && !(isScalar(contents) && !contents.source));
    if (second)
      throw fileError(file, 'A second YAML document starts here.', 'Remove the "---".', lineAt(second.range[0]));
    return first;
  }

  function follow(alias: ParsedNode, name: string, line: number): ParsedNode {
    if (!targets.has(alias)) targets.set(alias, anchors.get(name));
    const target = targets.get(alias);
    if (!target)
      throw fileError(file, `The alias *${name} has no anchor.`, 'If it is text, put quotes around it.', line);
    repeatedBytes += target.range[1] - target.range[0];
    if (++aliases > maxAliases) {
      const cure = 'Write the values out, or raise BLOCKYARD_MANIFEST_MAX_ALIASES.';
      throw fileError(file, `Aliases are expanded more than ${maxAliases} times.`, cure, line);
    }
    if (repeatedBytes > maxBytes) {
      const cure = 'Repeat less, or raise BLOCKYARD_MANIFEST_MAX_BYTES.';
      throw fileError(file, `Aliases expand to more than ${maxBytes} bytes.`, cure, line);
    }
    return target;
  }

  function build(node: ParsedNode | null, line: number, depth: number): Tree {
    if (!node) return { kind: 'scalar', line, value: null, text: '' };
    if (isAlias(node)) return build(follow(node, node.source, line), line, depth);
    const isRepeat = seen.has(node);
    seen.add(node);
    if (node.anchor && !isRepeat) anchors.set(node.anchor, node);
    if (isScalar(node)) return { kind: 'scalar', line, value: node.value, text: node.source };
    if (depth > maxDepth) throw tooDeep(line);
    if (isSeq(node)) {
      const items = node.items.map((item) => build(item, item.range ? lineAt(item.range[0]) : line, depth + 1));
      return { kind: 'list', line, items };
    }
    const entries = new Map<string, Tree>();
    const merged: Tree[] = [];
    for (const pair of isMap(node) ? node.items : []) {
      const keyLine = pair.key ? lineAt(pair.key.range[0]) : line;
      const key = build(pair.key, keyLine, depth + 1);
      if (key.kind !== 'scalar') throw fileError(file, 'A field name here is not plain text.', QUOTE, keyLine);
      const value = build(pair.value, keyLine, depth + 1);
      const earlier = entries.get(key.text);
      if (earlier && !isRepeat) {
        const message = `This is also set on line ${earlier.line}, and the last one counts.`;
        findings.warnings.push({ file, line: keyLine, field: key.text, message, cure: 'Remove one of them.' });
      }
      if (key.text === '<<') merged.push(value);
      else entries.set(key.text, value);
    }
    for (const base of merged.flatMap((tree) => (tree.kind === 'list' ? tree.items : [tree]))) {
      if (base.kind !== 'map') throw fileError(file, 'Only fields can be merged.', 'Give "<<" a map.', base.line);
      for (const [key, value] of base.entries) if (!entries.has(key)) entries.set(key, value);
    }
    return { kind: 'map', line, entries };
  }

  return build(parse()?.contents ?? null, 1, 1);
}
