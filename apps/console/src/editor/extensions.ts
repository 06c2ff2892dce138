import {
  autocompletion,
  closeBrackets,
  closeBracketsKeymap,
  insertCompletionText,
  startCompletion,
  type Completion,
  type CompletionContext,
  type CompletionResult,
} from '@codemirror/autocomplete';
import { defaultKeymap, history, historyKeymap } from '@codemirror/commands';
import { json, jsonLanguage } from '@codemirror/lang-json';
import {
  bracketMatching,
  HighlightStyle,
  indentOnInput,
  syntaxHighlighting,
} from '@codemirror/language';
import { lintKeymap, type Diagnostic } from '@codemirror/lint';
import type { Extension } from '@codemirror/state';
import {
  EditorView,
  highlightActiveLine,
  highlightActiveLineGutter,
  keymap,
  lineNumbers,
} from '@codemirror/view';
import { tags } from '@lezer/highlight';
import { queryClient } from '../api/query-client.ts';
import { call } from '../api/session.ts';
import { outlineOf, rangeOf } from './json-outline.ts';
import { suggest, type Schema } from './suggestions.ts';
import { describeProblem, type Verdict } from './use-verdict.ts';

const highlighting = HighlightStyle.define([
  { tag: tags.propertyName, color: 'var(--code-key)' },
  { tag: tags.string, color: 'var(--code-string)' },
  { tag: [tags.number, tags.bool, tags.null], color: 'var(--code-literal)' },
  { tag: [tags.separator, tags.bracket], color: 'var(--text-3)' },
]);

async function complete(context: CompletionContext): Promise<CompletionResult | null> {
  if (!context.explicit && !context.matchBefore(/["\w/{.:]$/)) return null;
  const schema = await queryClient.query({
    queryKey: ['schema'],
    queryFn: () => call<Schema>('GET', '/instructions.schema.json'),
    staleTime: Infinity,
  });
  const found = suggest(schema, context.state.doc.toString(), context.pos);
  const isBetweenTokens = found?.from === context.pos && !context.matchBefore(/\$\{/);
  if (!found || (isBetweenTokens && !context.explicit)) return null;
  const options = found.options.map(({ insert, ...shown }): Completion => ({
    ...shown,
    apply: (view) => {
      // The text may have grown since this list was made.
      const { doc, selection } = view.state;
      const { from, to } = suggest(schema, doc.toString(), selection.main.head) ?? found;
      view.dispatch(insertCompletionText(view.state, insert, from, to));
      if (insert.endsWith(': ')) startCompletion(view);
    },
  }));
  return { from: found.matchFrom, options };
}

export function editorExtensions(): Extension {
  const nonce = document.querySelector<HTMLMetaElement>('meta[property=csp-nonce]')?.nonce ?? '';
  // The page has its own use for this key.
  const editingKeys = defaultKeymap.filter(({ key }) => key !== 'Mod-Enter');
  return [
    EditorView.cspNonce.of(nonce),
    EditorView.contentAttributes.of({ 'aria-label': 'Instructions' }),
    lineNumbers(),
    highlightActiveLine(),
    highlightActiveLineGutter(),
    history(),
    json(),
    syntaxHighlighting(highlighting),
    indentOnInput(),
    bracketMatching(),
    closeBrackets(),
    autocompletion({ override: [complete], icons: false }),
    // Tab is left to move the focus.
    keymap.of([...closeBracketsKeymap, ...editingKeys, ...historyKeymap, ...lintKeymap]),
  ];
}

export function diagnosticsOf({ text, instructions, problems }: Verdict): Diagnostic[] {
  const tokens = outlineOf(text);
  return problems.map((problem) => ({
    ...(instructions ? rangeOf(tokens, problem.path) : syntaxErrorIn(text)),
    severity: problem.code ? 'error' : 'warning',
    message: describeProblem(problem),
  }));
}

function syntaxErrorIn(text: string): { from: number; to: number } {
  const cursor = jsonLanguage.parser.parse(text).cursor();
  while (cursor.next()) if (cursor.type.isError) return { from: cursor.from, to: cursor.to };
  return { from: 0, to: 0 };
}
