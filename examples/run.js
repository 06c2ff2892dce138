// `npm run example <name>` comes here once the project is installed and built.
import { existsSync, readdirSync } from 'node:fs';

const serverOf = (name) => new URL(`${name}/server.js`, import.meta.url);
const names = readdirSync(new URL('.', import.meta.url)).filter((name) =>
  existsSync(serverOf(name)),
);
const [name] = process.argv.slice(2);

if (!names.includes(name)) {
  console.error(`Usage: npm run example <${names.join(' | ')}>`);
  process.exit(2);
}
await import(serverOf(name));
