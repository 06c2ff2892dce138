import { existsSync } from 'node:fs';
import { homedir } from 'node:os';
import { join } from 'node:path';

export interface CommandLine {
  command: string;
  args: string[];
}

/** Part of every Debian and Ubuntu system. Node itself can't make a system call by number. */
const PERL = '/usr/bin/perl';
/** The number of `prctl`. Those of Landlock's calls are the same on every processor. */
const PRCTL: Partial<Record<NodeJS.Architecture, number>> = { x64: 157, arm64: 167 };

/** Takes the number of `prctl`, paths, `--` and a command. On a kernel without Landlock it only runs it. */
const LAUNCHER = String.raw`
my ($CREATE_RULESET, $ADD_RULE, $RESTRICT_SELF) = (444, 445, 446);
my ($READ_FILE, $PATH_BENEATH, $O_PATH, $NO_NEW_PRIVS) = (4, 1, 0x200000, 38);
my $prctl = 0 + shift;
my $rules = syscall($CREATE_RULESET, my $handled = pack("Q", $READ_FILE), 8, 0);
while ((my $path = shift) ne "--") {
  next if $rules < 0;
  sysopen(my $place, $path, $O_PATH) or next;
  syscall($ADD_RULE, $rules, $PATH_BENEATH, my $rule = pack("Ql", $READ_FILE, fileno $place), 0);
}
if ($rules >= 0) {
  syscall($prctl, $NO_NEW_PRIVS, 1, 0, 0, 0) == 0 && syscall($RESTRICT_SELF, $rules, 0) == 0 or die $!;
}
exec { $ARGV[0] } @ARGV or die $!;
`;

/** Programs, libraries, fonts and their settings: nothing of a user's or of ours. */
const SYSTEM_PATHS = [
  ...['/bin', '/lib', '/lib64', '/nix/store', '/proc', '/sys/devices/system/cpu'],
  ...['bin', 'lib', 'lib64', 'libexec', 'share', 'local/share/fonts'].map((name) => `/usr/${name}`),
  ...['fonts', 'libreoffice', 'ld.so.cache', 'localtime', 'nsswitch.conf', 'passwd'].map(
    (name) => `/etc/${name}`,
  ),
  ...['/var/cache/fontconfig', '/var/lib/libreoffice', '/var/spool/libreoffice'],
  ...['/dev/null', '/dev/random', '/dev/urandom'],
];
const FONTS_IN_HOME = ['.fonts', '.local/share/fonts', '.cache/fontconfig', '.config/fontconfig'];

/**
 * Has Linux's Landlock keep a command from reading any file but the system's and those under
 * `readable`. It needs no privilege, so it works in a container. Elsewhere the command is unchanged.
 */
export function confined(line: CommandLine, readable: readonly string[]): CommandLine {
  const prctl = PRCTL[process.arch];
  if (process.platform !== 'linux' || !prctl || !existsSync(PERL)) return line;
  const { FONTCONFIG_FILE: file = '', FONTCONFIG_PATH: folders = '' } = process.env;
  const fonts = [
    file,
    ...folders.split(':'),
    ...FONTS_IN_HOME.map((name) => join(homedir(), name)),
  ];
  const paths = [...SYSTEM_PATHS, ...fonts.filter(Boolean), ...readable];
  return {
    command: PERL,
    args: ['-e', LAUNCHER, String(prctl), ...paths, '--', line.command, ...line.args],
  };
}
