import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { fileCompress } from '@millrace/assembly';
import { PYTHON, runRobot, tempDir, type RobotCall, type TestFile } from '@millrace/testing';
import robot from '../src/robots/file-compress/robot.ts';
import { md5 } from './content.ts';

export async function compress(params: RobotCall['params'], files: TestFile[], fields = {}) {
  const result = await runRobot(fileCompress, robot, { params, files, fields });
  expect(result.files).toHaveLength(1);
  return { ...result.files[0], warnings: result.warnings.map(({ message }) => message) };
}

/** Throws, with the tool's own words, where it exits with an error or a warning. */
export function tool(command: string, ...args: string[]): string {
  const env = { ...process.env, LC_ALL: 'C.UTF-8', TZ: 'UTC' };
  return execFileSync(command, args, { env, stdio: 'pipe', encoding: 'utf8', maxBuffer: 2 ** 26 });
}

const PYTHON_UNZIP = `import sys, zipfile
zipfile.ZipFile(sys.argv[1]).extractall(sys.argv[2], pwd=sys.argv[3].encode())`;

const COMMANDS = {
  unzip: (archive, to, password) => ['unzip', '-q', '-P', password, archive, '-d', to],
  '7zz': (archive, to, password) => ['7zz', 'x', `-p${password}`, `-o${to}`, archive],
  zipfile: (archive, to, password) => [PYTHON, '-c', PYTHON_UNZIP, archive, to, password],
  tar: (archive, to) => ['tar', '-xf', archive, '-C', to],
} satisfies Record<string, (archive: string, to: string, password: string) => string[]>;

export type Unpacker = keyof typeof COMMANDS;

export function unpackTo(unpacker: Unpacker, archive: string, password = 'none'): string {
  const folder = tempDir();
  const [command, ...args] = COMMANDS[unpacker](archive, folder, password);
  tool(command, ...args);
  return folder;
}

/** The MD5 of each file that a real tool unpacks, by path. */
export function unpack(unpacker: Unpacker, archive: string, password?: string) {
  const folder = unpackTo(unpacker, archive, password);
  const paths = readdirSync(folder, { recursive: true, withFileTypes: true })
    .filter((entry) => entry.isFile())
    .map((entry) => join(entry.parentPath, entry.name));
  return Object.fromEntries(paths.map((path) => [relative(folder, path), md5(readFileSync(path))]));
}

export interface ZipEntry {
  path: string;
  method: number;
  flags: number;
  crc: number;
  packedSize: number;
}

const PYTHON_LIST = `import json, sys, zipfile
print(json.dumps([
  dict(path=i.orig_filename, method=i.compress_type, flags=i.flag_bits, crc=i.CRC,
       packedSize=i.compress_size)
  for i in zipfile.ZipFile(sys.argv[1]).infolist()]))`;

export function listZip(archive: string): ZipEntry[] {
  return JSON.parse(tool(PYTHON, '-c', PYTHON_LIST, archive));
}
