// Takes a fresh clone to a built one. Each step is skipped where it has nothing to do.
//   setup.js                   for the server, which can start without some system tools
//   setup.js --tests, --bench  for those, which need all of theirs
//   setup.js --no-tools        npm's `prepare`, which leaves the system alone
import { spawnSync } from 'node:child_process';
import { existsSync, readFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

/** The flags of an outer `npm install` or `npm pack` reach us as variables, and aren't meant for us. */
const OUTER_FLAGS =
  /^npm_config_(allow_scripts|dry_run|global|install_links|json|location|omit|package_lock)$/i;
const env = Object.fromEntries(
  Object.entries(process.env).filter(([name]) => !OUTER_FLAGS.test(name)),
);

function packagesIn(lockFile) {
  return existsSync(lockFile) ? JSON.parse(readFileSync(lockFile, 'utf8')).packages : {};
}

/** By npm's own record, so an install that was made by hand counts too. */
function isInstalled() {
  const installed = packagesIn('node_modules/.package-lock.json');
  return Object.entries(packagesIn('package-lock.json')).every(([path, { version, optional }]) =>
    path in installed ? installed[path].version === version : optional || path === '',
  );
}

/** Shows the output only on failure, and leaves stdout to the result of `npm pack --json`. */
function npm(doing, ...args) {
  console.error(`${doing}...`);
  const { status, stdout, stderr, error } = spawnSync('npm', args, { env, encoding: 'utf8' });
  if (status === 0) return;
  console.error(error?.message ?? stdout + stderr);
  process.exit(1);
}

const [major, minor] = process.versions.node.split('.').map(Number);
if (major < 20 || (major === 20 && minor < 19)) {
  console.error(`Millrace needs Node.js 20.19 or later, and this is ${process.version}.`);
  process.exit(1);
}

process.chdir(fileURLToPath(new URL('..', import.meta.url)));
const options = process.argv.slice(2);

if (!isInstalled()) {
  // No package needs its install script, and our own `prepare` would run this file again.
  const flags = ['--include=dev', '--include=optional', '--ignore-scripts', '--no-audit'];
  npm('Installing packages', 'ci', ...flags);
}
npm('Building', 'run', '--silent', 'build');

if (!options.includes('--no-tools')) {
  const doctor = ['apps/cli/bin/millrace.js', 'doctor', '--install', '--quiet', ...options];
  const { status } = spawnSync(process.execPath, doctor, { stdio: 'inherit' });
  if (status !== 0 && options.length > 0) process.exit(1);
}
