import { spawnSync } from 'node:child_process';
import { findCommand, PLACES_OF } from '@millrace/media/programs';

export interface Tool {
  name: string;
  enables: string;
  /** What to install with each package manager. */
  packages: { apt: readonly string[]; brew: readonly string[] };
  /** The system service that Debian's package would start. We need only the program. */
  service?: string;
  /** Its path, if it is installed. */
  find: () => string | undefined;
  /** The arguments that make it print its version. Null for what isn't a program. */
  version: readonly string[] | null;
}

function tool(name: string, enables: string, options: Partial<Tool> = {}): Tool {
  return { name, enables, find: firstOf(name), version: ['--version'], ...from(name), ...options };
}

/** Each is a list of packages with spaces between them. */
function from(apt: string, brew = apt): Pick<Tool, 'packages'> {
  return { packages: { apt: apt.split(' '), brew: brew.split(' ') } };
}

/** Commands to look for on the PATH, or absolute paths. */
function firstOf(...places: string[]): Tool['find'] {
  return () => findCommand(...places);
}

/** fontconfig is asked as Poppler asks it: for any font that covers the language. */
function findCjkFont(): string | undefined {
  const { status, stdout } = spawnSync('fc-list', ['--format=%{file}\n', ':lang=ja'], {
    encoding: 'utf8',
  });
  return status === 0 ? stdout.split('\n').find(Boolean) : undefined;
}

const FFMPEG = { ...from('ffmpeg'), version: ['-version'] };
const POPPLER = { ...from('poppler-utils', 'poppler'), version: ['-v'] };
const LIBREOFFICE = 'libreoffice-writer libreoffice-calc libreoffice-impress libreoffice-draw';

export const TOOLS: readonly Tool[] = [
  tool('nats-server', 'the message bus, unless MILLRACE_NATS_URL names one', {
    service: 'nats-server',
  }),
  tool('ffprobe', 'metadata of audio and video', FFMPEG),
  tool('ffmpeg', 'previews, waveforms and checks of audio and video', FFMPEG),
  tool('pdfinfo', 'metadata of PDFs', POPPLER),
  tool('pdftoppm', 'previews of PDFs, and /document/thumbs', POPPLER),
];

/** Large, and only some files need them. Without one, a preview takes its next strategy. */
export const OPTIONAL_TOOLS: readonly Tool[] = [
  tool('LibreOffice', 'previews of office files, and /document/convert', {
    // The Liberation fonts have the widths of Arial, Times and Courier, so pages break where they should.
    ...from(`${LIBREOFFICE} fonts-liberation`, 'libreoffice'),
    find: firstOf(...PLACES_OF.LibreOffice),
  }),
  tool('Chromium', 'previews of web pages, and PDFs from HTML and Markdown', {
    ...from('chromium chromium-sandbox', 'google-chrome'),
    find: firstOf(...PLACES_OF.Chromium),
  }),
  tool('CJK fonts', 'Chinese, Japanese and Korean text in previews', {
    ...from('fonts-noto-cjk fontconfig', 'font-noto-sans-cjk fontconfig'),
    find: findCjkFont,
    version: null,
  }),
  tool('poppler-data', 'PDFs that leave out their CJK fonts', {
    ...from('poppler-data', 'poppler'),
    find: firstOf(
      ...['/usr', '/usr/local', '/opt/homebrew'].map((root) => `${root}/share/poppler/cMap`),
    ),
    version: null,
  }),
];

const CLIENT_TOOLS: readonly Tool[] = [
  tool('curl', 'uploads and downloads as a user makes them'),
  tool('zip', 'archives made by another program', { version: ['-v'] }),
  tool('unzip', 'checks of archives', { version: ['-v'] }),
  tool('7zz', 'checks of archives', { ...from('7zip', 'sevenzip'), version: [] }),
];

export const BENCH_TOOLS: readonly Tool[] = [
  ...CLIENT_TOOLS,
  tool('convert', 'the peer in benchmarks of images', from('imagemagick')),
  tool('pigz', 'the peer in benchmarks of tar.gz'),
  tool('redis-server', 'the peer in benchmarks of small files', {
    ...from('redis-server', 'redis'),
    service: 'redis-server',
  }),
];

export const TEST_TOOLS: readonly Tool[] = [
  ...CLIENT_TOOLS,
  tool('python3', 'tests of archives', {
    ...from('python3', 'python'),
    find: firstOf('/usr/bin/python3'),
  }),
  tool('openssl', 'tests behind a TLS proxy', { version: ['version'] }),
  tool('ps', 'tests that no process is left behind', from('procps')),
  tool('fc-match', 'tests of fonts', from('fontconfig')),
  tool('docker-compose', 'tests of docker-compose.yml, which need no container engine'),
  tool('promtool', 'tests of metrics and of their dashboard', {
    ...from('prometheus'),
    service: 'prometheus',
  }),
  // The library alone: Debian's other Swift packages start system services. Homebrew has none.
  tool('Swift', 'tests of S3 robots', {
    packages: { apt: ['python3-swift'], brew: [] },
    find: firstOf('/usr/lib/python3/dist-packages/swift'),
    version: null,
  }),
  tool('sftp-server', 'tests of /sftp/store', {
    ...from('openssh-sftp-server', 'openssh'),
    find: firstOf('/usr/lib/openssh/sftp-server', '/usr/libexec/sftp-server'),
    version: null,
  }),
];
