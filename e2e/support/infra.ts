import { execFileSync } from 'node:child_process';
import { readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { cleanEnvironment, REPOSITORY, tempDir } from '@millrace/testing';
import { parse, parseAllDocuments } from 'yaml';

export const readInfra = (path) => readFileSync(join(REPOSITORY, 'infra', path), 'utf8');

export const manifests = (name) =>
  parseAllDocuments(readInfra(`kubernetes/${name}.yaml`)).map((document) => {
    expect(document.errors).toEqual([]);
    return document.toJS();
  });

/** The pairs of `NAME=value` in a text. */
export const assignmentsIn = (text) =>
  Object.fromEntries([...text.matchAll(/(\w+)=(\S+)/g)].map((match) => match.slice(1)));

/** The Dockerfile's instructions of one kind in its last stage, each on one line. */
function instructions(keyword) {
  const lines = readInfra('Dockerfile')
    .split(/^FROM /m)
    .at(-1)
    .replaceAll('\\\n', ' ')
    .split('\n');
  return lines
    .filter((line) => line.startsWith(`${keyword} `))
    .map((line) => line.slice(keyword.length + 1));
}

export const IMAGE = {
  instructions,
  environment: assignmentsIn(instructions('ENV').join(' ')),
  entrypoint: JSON.parse(instructions('ENTRYPOINT')[0]),
  healthcheck: JSON.parse(instructions('HEALTHCHECK')[0].split(' CMD ')[1]),
};

/** docker-compose.yml as Compose itself checks and resolves it, with new secrets under these. */
export function resolveCompose(variables = {}) {
  const options = { cwd: REPOSITORY, encoding: 'utf8', stdio: 'pipe' };
  const envFile = join(tempDir(), 'env');
  writeFileSync(envFile, execFileSync('infra/secrets.sh', options));
  const env = cleanEnvironment(variables);
  const args = ['--env-file', envFile, 'config'];
  const { services } = parse(execFileSync('docker-compose', args, { ...options, env }));
  const ours = Object.keys(services).filter((name) => services[name].image === 'millrace');
  return { services, ours };
}

export const dashboardQueries = () =>
  JSON.parse(readInfra('grafana/dashboards/millrace.json'))
    .panels.flatMap(({ targets }) => targets)
    .map(({ expr, legendFormat }) => ({
      expr: expr.replaceAll('$__rate_interval', '1m'),
      legendFormat,
    }));
