import { spawnSync } from 'node:child_process';
import { existsSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { ROBOT_SERVICES } from '@millrace/assembly';
import { Settings, variablesSchema } from '@millrace/settings';
import { REPOSITORY, tempDir } from '@millrace/testing';
import { parse } from 'yaml';
import { SERVICES } from '@millrace/cli/services';
import { OPTIONAL_TOOLS, TOOLS } from '@millrace/cli/tools';
import {
  assignmentsIn,
  dashboardQueries,
  IMAGE,
  manifests,
  readInfra,
  resolveCompose,
} from './support/infra.ts';

const NAMES = Object.keys(SERVICES);
const MONITOR_PORT = Number(IMAGE.environment.MILLRACE_MONITOR_PORT);
/** Those that Node.js and OpenTelemetry read for us. */
const FOREIGN = ['HOME', 'NODE_ENV', 'OTEL_EXPORTER_OTLP_ENDPOINT', 'UV_THREADPOOL_SIZE'];

function expectValidSettings(environment) {
  const all = { ...IMAGE.environment, ...environment };
  const known = [...Object.keys(variablesSchema.shape), ...FOREIGN];
  expect(Object.keys(all).filter((name) => !known.includes(name))).toEqual([]);
  return new Settings(all);
}

function promtool(...args) {
  const { status, stdout, stderr } = spawnSync('promtool', args, { cwd: REPOSITORY });
  return status === 0 ? 'valid' : `${stdout}${stderr}`;
}

describe('the image', () => {
  it('has every tool that the robots may call', () => {
    const words = IMAGE.instructions('RUN').join(' ').split(/\s+/);
    const packages = [...TOOLS, ...OPTIONAL_TOOLS].flatMap((tool) => tool.packages.apt);
    expect(packages.filter((name) => !words.includes(name))).toEqual([]);
  });

  it('runs as a user that Kubernetes knows not to be root', () => {
    expect(IMAGE.instructions('USER').at(-1)).toMatch(/^[1-9]\d*:[1-9]\d*$/);
  });
});

describe('docker-compose.yml', () => {
  let services, ours;
  beforeAll(() => ({ services, ours } = resolveCompose()));

  it('runs each service, with settings that we read', () => {
    expect(ours.toSorted()).toEqual(NAMES.toSorted());
    for (const name of ours) {
      expect(services[name].command).toEqual(['node', `apps/${name}/dist/main.js`]);
      expectValidSettings(services[name].environment);
    }
  });

  it('has nothing that keeps a worker from being scaled', () => {
    for (const name of ours.filter((service) => service !== 'api')) {
      const { container_name, ports, volumes, environment } = services[name];
      expect(
        container_name ?? ports ?? volumes ?? environment.MILLRACE_INTERNAL_HOST,
      ).toBeUndefined();
    }
  });

  it('pins the other images, publishes on loopback alone and mounts files that exist', () => {
    for (const [name, { image, ports = [], volumes = [] }] of Object.entries(services)) {
      if (!ours.includes(name)) expect(image).toMatch(/:v?\d+\.\d+\.\d+/);
      for (const port of ports) expect(JSON.stringify(port)).toContain('127.0.0.1');
      const sources = volumes.map((volume) => volume.source ?? volume.split(':')[0]);
      expect(sources.filter((path) => path.startsWith('/') && !existsSync(path))).toEqual([]);
    }
  });

  it('leads traces to Jaeger, and the dashboard to Prometheus', () => {
    const { receivers, processors, exporters, service } = parse(readInfra('otel-collector.yml'));
    const endpoint = new URL(services.api.environment.OTEL_EXPORTER_OTLP_ENDPOINT);
    expect(receivers.otlp.protocols.http.endpoint).toBe(`0.0.0.0:${endpoint.port}`);
    expect(service.pipelines.traces).toEqual({
      receivers: Object.keys(receivers),
      processors: Object.keys(processors),
      exporters: Object.keys(exporters),
    });
    const [source] = parse(readInfra('grafana/provisioning/datasources/millrace.yml')).datasources;
    const urls = [endpoint, exporters.otlp_http.endpoint, source.url];
    expect(urls.map((url) => services[new URL(url).hostname].image)).toEqual(
      ['collector', 'jaeger', 'prometheus'].map((name) => expect.stringContaining(name)),
    );
    const { panels } = JSON.parse(readInfra('grafana/dashboards/millrace.json'));
    expect(new Set(panels.map(({ datasource }) => datasource.uid))).toEqual(new Set([source.uid]));
  });
});

describe('Prometheus', () => {
  it('accepts its configuration, which looks up the replicas of every service', () => {
    expect(promtool('check', 'config', 'infra/prometheus.yml')).toBe('valid');
    const [{ dns_sd_configs }] = parse(readInfra('prometheus.yml')).scrape_configs;
    expect(dns_sd_configs).toMatchObject([{ names: NAMES, port: MONITOR_PORT }]);
  });

  it("accepts the dashboard's queries", () => {
    const rules = dashboardQueries().map(({ expr }, index) => ({ record: `query_${index}`, expr }));
    const file = join(tempDir(), 'rules.yml');
    writeFileSync(file, JSON.stringify({ groups: [{ name: 'dashboard', rules }] }));
    expect(promtool('check', 'rules', file)).toBe('valid');
  });
});

describe('the Kubernetes manifests', () => {
  const [[kustomization], [patch]] = ['kustomization', 'pod.patch'].map(manifests);
  const [container] = patch.spec.template.spec.containers;
  const deployments = manifests('deployments');
  const scaled = manifests('scaling');

  it('are all named in the kustomization', () => {
    const files = [...kustomization.resources, ...kustomization.patches.map(({ path }) => path)];
    const kinds = files.flatMap((file) => manifests(file.replace('.yaml', ''))).map((m) => m.kind);
    expect(new Set(kinds)).toEqual(
      new Set(['Deployment', 'Service', 'PodDisruptionBudget', 'ScaledObject']),
    );
  });

  it('run each service, and leave the number of workers to KEDA', () => {
    expect(deployments.map(({ metadata }) => metadata.name)).toEqual(NAMES);
    for (const { metadata, spec } of deployments) {
      expect(spec.template.metadata.labels).toEqual(spec.selector.matchLabels);
      expect(spec.template.spec.containers).toMatchObject([
        { name: container.name, args: ['node', `apps/${metadata.name}/dist/main.js`] },
      ]);
      expect(spec.replicas === undefined).toBe(ROBOT_SERVICES.includes(metadata.name));
    }
    expect(scaled.map(({ spec }) => spec.scaleTargetRef.name).sort()).toEqual(
      ROBOT_SERVICES.toSorted(),
    );
    expect(container.ports).toEqual([{ name: 'monitor', containerPort: MONITOR_PORT }]);
  });

  it('have settings that we read, and start a pod for as many jobs as it has slots', () => {
    const { jobSlots, nats } = expectValidSettings({
      ...assignmentsIn(kustomization.configMapGenerator[0].literals.join(' ')),
      ...assignmentsIn(String(spawnSync('infra/secrets.sh', { cwd: REPOSITORY }).stdout)),
      ...Object.fromEntries(container.env.map(({ name }) => [name, '127.0.0.1'])),
    });
    expect(nats.replicas).toBe(manifests('nats-values')[0].config.cluster.replicas);
    const live = scaled
      .flatMap(({ spec }) => spec.triggers)
      .filter(({ metadata }) => metadata.consumer.endsWith('-live'));
    expect(new Set(live.map(({ metadata }) => metadata.lagThreshold))).toEqual(
      new Set([String(jobSlots)]),
    );
  });
});
