// Takes a fresh clone to a built one. Each step is skipped where it has nothing to do.
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

const INSTALLED_LOCK = 'node_modules/.millrace-lock-digest';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

function succeeds(command, ...args) {
  return spawnSync(command, args, { stdio: 'inherit' }).status === 0;
}

function must(...commandLine) {
  if (!succeeds(...commandLine)) process.exit(1);
}

const [major, minor] = process.versions.node.split('.').map(Number);
if (major < 20 || (major === 20 && minor < 19)) {
  console.error(`Millrace needs Node.js 20.19 or later, and this is ${process.version}.`);
  process.exit(1);
}

const lockDigest = createHash('sha256').update(readFileSync('package-lock.json')).digest('hex');
if (!existsSync(INSTALLED_LOCK) || readFileSync(INSTALLED_LOCK, 'utf8') !== lockDigest) {
  console.log('Installing packages...');
  must('npm', 'ci', '--include=dev', '--no-audit', '--no-fund', '--loglevel=error');
  writeFileSync(INSTALLED_LOCK, lockDigest);
}

must('npm', 'run', '--silent', 'build');

const doctor = [process.execPath, 'apps/cli/bin/millrace.js', 'doctor', '--install', '--quiet'];
// The server can start without some tools, and says so when it needs one. Tests and benchmarks,
// which pass `--tests` or `--bench`, need all of theirs.
const purposes = process.argv.slice(2);
if (purposes.length > 0) must(...doctor, ...purposes);
else succeeds(...doctor);
