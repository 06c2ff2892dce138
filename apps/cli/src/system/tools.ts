import { accessSync, constants } from 'node:fs';
import { delimiter, join } from 'node:path';

export interface Tool {
  command: string;
  enables: string;
  /** Its name with each package manager. */
  packages: { apt: string; brew: string };
  /** The arguments that make it print its version. */
  version: readonly string[];
}

function tool(command: string, enables: string, options: Partial<Tool> = {}): Tool {
  const packages = { apt: command, brew: command };
  return { command, enables, packages, version: ['--version'], ...options };
}

const FFMPEG = { packages: { apt: 'ffmpeg', brew: 'ffmpeg' }, version: ['-version'] };

export const TOOLS: readonly Tool[] = [
  tool('nats-server', 'the message bus, unless MILLRACE_NATS_URL names one'),
  tool('ffprobe', 'metadata of audio and video', FFMPEG),
  tool('ffmpeg', '/file/verify on audio and video', FFMPEG),
];

export const TEST_TOOLS: readonly Tool[] = [
  tool('curl', "tests of the README's commands"),
  tool('zip', 'the peer in benchmarks', { version: ['-v'] }),
  tool('unzip', 'tests of archives', { version: ['-v'] }),
  tool('7zz', 'tests of archives', { packages: { apt: '7zip', brew: 'sevenzip' }, version: [] }),
  tool('python3', 'tests of archives', { packages: { apt: 'python3', brew: 'python' } }),
];

/** Debian puts nats-server in /usr/sbin, which is not on an ordinary user's PATH. */
const EXTRA_FOLDERS = ['/usr/sbin', '/usr/local/sbin'];

export function findCommand(command: string): string | undefined {
  const folders = [...(process.env.PATH ?? '').split(delimiter), ...EXTRA_FOLDERS].filter(Boolean);
  return folders.map((folder) => join(folder, command)).find(isExecutable);
}

function isExecutable(path: string): boolean {
  try {
    accessSync(path, constants.X_OK);
    return true;
  } catch {
    return false;
  }
}
