// Reads docker-compose.yml and deploy/kubernetes into the containers that each would start.
import { ROOT } from '#testing';
import { loadAll, YAML11_SCHEMA } from 'js-yaml';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { parseEnv } from 'node:util';

export interface Container {
  /** The name by which the others reach it. */
  readonly host: string;
  readonly command: string[];
  readonly env: Record<string, string>;
  /** By mount point, the files that are there. */
  readonly mounts: Record<string, Record<string, string>>;
  /** HTTP probes, as port and path. */
  readonly probes: string[];
}

const read = (...path) => readFileSync(join(...path), 'utf8');
const documentsIn = (file) => loadAll(read(ROOT, file), { schema: YAML11_SCHEMA });
const ENTRY_POINT = JSON.parse(/^ENTRYPOINT (.*)$/m.exec(read(ROOT, 'Dockerfile'))[1]);
const entryPointOf = (image) => (image.startsWith('pacworks:') ? ENTRY_POINT : []);

export const [COMPOSE] = documentsIn('docker-compose.yml');
export const [KUSTOMIZATION] = documentsIn('deploy/kubernetes/kustomization.yaml');
export const RESOURCES = KUSTOMIZATION.resources
  .flatMap((file) => documentsIn(`deploy/kubernetes/${file}`))
  .flatMap((resource) => resource.items ?? resource);

/** All but the four of telemetry, whose programs are not here. `project` is where the secrets were made. */
export function composeContainers(project: string): Container[] {
  return Object.entries(COMPOSE.services)
    .filter(([, { command }]) => command)
    .map(([host, { image, command, env_file, environment = {}, volumes, tmpfs = [], healthcheck }]) => ({
      host,
      command: [...entryPointOf(image), ...command],
      env: {
        ...(env_file && parseEnv(read(project, env_file))),
        ...JSON.parse(JSON.stringify(environment).replace(/\$\{\w+:-(.*?)\}/g, '$1')),
      },
      mounts: Object.fromEntries([
        ...tmpfs.map((mount) => [mount.split(':')[0], {}]),
        ...volumes.map((volume) => {
          const [source, target] = volume.split(':');
          const names = source in COMPOSE.volumes ? [] : readdirSync(join(project, source));
          return [target, Object.fromEntries(names.map((name) => [name, read(project, source, name)]))];
        }),
      ]),
      probes: /127\.0\.0\.1:(\d+\/\w+)/.exec(healthcheck?.test.join(' '))?.slice(1) ?? [],
    }));
}

/** Each pod of a StatefulSet, and one of each Deployment. */
export function kubernetesContainers(secrets): Container[] {
  const secret = (name) =>
    Object.fromEntries(
      Object.entries<string>(secrets.find(({ metadata }) => metadata.name === name).data).map(
        ([key, data]) => [key, Buffer.from(data, 'base64').toString()],
      ),
    );
  const configMap = (name) =>
    parseEnv(KUSTOMIZATION.configMapGenerator.find((each) => each.name === name).literals.join('\n'));
  return RESOURCES.filter(({ spec }) => spec.template).flatMap(({ kind, metadata: { name }, spec }) => {
    const { containers, volumes } = spec.template.spec;
    const [{ image, command, args = [], envFrom = [], env = [], volumeMounts, ...rest }] = containers;
    const several = kind === 'StatefulSet' && spec.replicas > 1;
    return Array.from({ length: several ? spec.replicas : 1 }, (_, at) => {
      const variables = Object.assign(
        {},
        ...envFrom.map((from) =>
          from.secretRef ? secret(from.secretRef.name) : configMap(from.configMapRef.name),
        ),
        ...env.map((each) => ({ [each.name]: each.value ?? `${name}-${at}` })),
      );
      const claims = spec.volumeClaimTemplates?.map((claim) => claim.metadata) ?? [];
      return {
        host: several ? `${name}-${at}.${spec.serviceName}` : name,
        command: [...(command ?? entryPointOf(image)), ...args].map((word) =>
          word.replace(/\$\((\w+)\)/g, (_, variable) => variables[variable]),
        ),
        env: variables,
        mounts: Object.fromEntries(
          volumeMounts.map((mount) => {
            const volume = [...volumes, ...claims].find((each) => each.name === mount.name);
            return [mount.mountPath, volume.secret ? secret(volume.secret.secretName) : {}];
          }),
        ),
        probes: [rest.startupProbe, rest.livenessProbe, rest.readinessProbe].flatMap((probe) =>
          probe?.httpGet ? `${probe.httpGet.port}${probe.httpGet.path}` : [],
        ),
      };
    });
  });
}
