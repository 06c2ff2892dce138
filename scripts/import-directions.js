// The lint rule that says who may import what. ESLint's `no-restricted-imports` won't do: it sees
// neither `import()` nor `require`, and can't tell where a relative path leads.
import { dirname, join, relative } from 'node:path';
import { packageOf, ROOT, WORKSPACES } from './workspaces.js';

const PURE = ['packages/assembly', 'packages/conditions', 'packages/variables'];
/** All else that those may import. Add only what opens no file or socket. */
const PURE_MODULES = [
  ...['node:crypto', 'node:module', 'node:vm', 'node:worker_threads'],
  ...['acorn', 'color-name', 'fastest-levenshtein', 'json5', 'lru-cache', 'quickjs-emscripten'],
  ...['re2', 're2js', 'zod'],
];

const messages = {
  relative: 'Import another workspace by its name, not by a relative path.',
  app: 'Only the cli imports an app. Move what is shared to a package.',
  nats: 'Only the bus package talks to NATS.',
  impure: 'This package opens no file or socket, so it may use only the listed modules.',
};

function workspaceAt(path) {
  return WORKSPACES.find(({ folder }) => `${path}/`.startsWith(`${folder}/`));
}

function isPure(file) {
  return PURE.some((folder) => file.startsWith(`${folder}/src/`)) && !file.endsWith('.test.ts');
}

/**
 * The id of the message that forbids it, if any. `specifier` is null where it is computed, and
 * `isLocated` says that only the module's path is asked for.
 */
function objectionTo(specifier, file, isLocated) {
  if (specifier === null) return isPure(file) ? 'impure' : undefined;
  const own = workspaceAt(file);
  if (specifier.startsWith('.')) {
    const path = join(dirname(file), specifier);
    // The console offers the example instructions as recipes.
    const isExample = /^examples\/.*\.json$/.test(path);
    return isExample || workspaceAt(path) === own ? undefined : 'relative';
  }
  const name = packageOf(specifier);
  const target = WORKSPACES.find((workspace) => workspace.name === name);
  if (own && own !== target && own.folder !== 'apps/cli' && target?.folder.startsWith('apps/')) {
    // The api sends the console's built files to browsers, and runs none of them.
    const isServed = isLocated && own.folder === 'apps/api' && target.folder === 'apps/console';
    if (!isServed) return 'app';
  }
  if (/^(@nats-io\/|nats$)/.test(name) && own?.folder !== 'packages/bus') return 'nats';
  if (isPure(file) && !PURE_MODULES.includes(name) && !PURE.includes(target?.folder)) {
    return 'impure';
  }
  return undefined;
}

/** Of a template, the text before its first variable, which is enough to name a package. */
function specifierOf(node) {
  if (node?.type === 'TemplateLiteral') return node.quasis[0].value.cooked || null;
  return typeof node?.value === 'string' ? node.value : null;
}

function create(context) {
  const { sourceCode } = context;
  const file = relative(ROOT, context.filename);
  const requireNames = new Set(['require']);

  function check(node, source, isLocated = false) {
    const messageId = objectionTo(specifierOf(source), file, isLocated);
    if (messageId) context.report({ node, messageId });
  }

  function refuseIfPure(node) {
    if (isPure(file)) context.report({ node, messageId: 'impure' });
  }

  return {
    ':matches(ImportDeclaration, ImportExpression, TSImportType, ExportAllDeclaration, ExportNamedDeclaration)[source]'(
      node,
    ) {
      check(node, node.source);
    },
    'VariableDeclarator[init.callee.name="createRequire"]'(node) {
      requireNames.add(node.id.name);
    },
    CallExpression(node) {
      const [, loader, resolve] = /^(.*?)(\.resolve)?$/s.exec(sourceCode.getText(node.callee));
      const loads = requireNames.has(loader) || /^(import\.meta$|createRequire\()/.test(loader);
      if (loads) check(node, node.arguments[0], resolve !== undefined);
    },
    // The ways out that take no import.
    ':matches(CallExpression, NewExpression)[callee.name=/^(fetch|WebSocket|EventSource)$/]':
      refuseIfPure,
    'MemberExpression[property.name=/^(fetch|WebSocket|EventSource|getBuiltinModule)$/]':
      refuseIfPure,
  };
}

export const importDirections = {
  plugins: { millrace: { rules: { 'import-directions': { meta: { messages }, create } } } },
  rules: { 'millrace/import-directions': 'error' },
};
