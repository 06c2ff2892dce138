import { execFile, execFileSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { promisify } from 'node:util';
import { canSyncEveryWrite } from '@millrace/bus';
import {
  cleanEnvironment,
  freePort,
  PATH_WITH_NATS,
  Program,
  REPOSITORY,
  tempDir,
} from '@millrace/testing';
import { IMAGE, readInfra } from './infra.ts';

/** The `nats` service by its own command and configuration, with its volumes and ports moved. */
export async function runNats({ command, environment }) {
  const variables = { ...environment, PATH: PATH_WITH_NATS };
  const version = execFileSync('nats-server', ['--version'], { env: cleanEnvironment(variables) });
  const config = join(tempDir(), 'nats.conf');
  // Debian's 2.9 refuses an option that the image's server has.
  const isCurrent = canSyncEveryWrite(/v(\d\S+)/.exec(String(version))[1]);
  const text = readInfra('nats.conf');
  writeFileSync(config, isCurrent ? text : text.replace(/sync_interval.*/, ''));
  const moved = { '/etc/nats/millrace.conf': config, '/data': tempDir(), 8222: '-1' };
  const args = [
    ...command.map((word) => moved[word] ?? word),
    '--addr',
    '127.0.0.1',
    '--port',
    '-1',
  ];
  const program = new Program('nats-server', args, variables);
  await program.prints(/Server is ready/);
  const [, address] = await program.prints(/client connections on (\S+)/);
  const [, monitor] = await program.prints(/http monitor on (\S+)/);
  return { program, address, monitorUrl: `http://${monitor}` };
}

/**
 * One container of our image as a plain process, by the image's entrypoint and health check. Its
 * network is a loopback address of its own, which it learns from `hostname` as a container does.
 */
export async function runContainer({ command, environment }, address, moved) {
  const bin = tempDir();
  writeFileSync(join(bin, 'hostname'), `#!/bin/sh\necho ${address} ::1\n`, { mode: 0o755 });
  const port = await freePort();
  const variables = {
    ...IMAGE.environment,
    ...environment,
    ...moved,
    PATH: `${bin}:${process.env.PATH}`,
    HOME: tempDir(),
    MILLRACE_DATA_DIR: tempDir(),
    MILLRACE_HOST: '127.0.0.1',
    MILLRACE_MONITOR_PORT: port,
  };
  // Before `--` comes the init process, which only a container needs.
  const [entrypoint, ...args] = IMAGE.entrypoint.slice(IMAGE.entrypoint.indexOf('--') + 1);
  const [check, ...checkArgs] = IMAGE.healthcheck;
  const options = { cwd: REPOSITORY, env: cleanEnvironment(variables) };
  const program = new Program(entrypoint, [...args, ...command], variables);
  return {
    program,
    /** Resolves to a match whose group is the address that it has taken for its own. */
    ready: program.prints(/"host":"([^"]+)".*"msg":"Ready"/),
    monitorUrl: `http://${address}:${port}`,
    checkHealth: () => promisify(execFile)(check, checkArgs, options),
  };
}
