import { StartError } from './settings';

const PROTOCOLS = ['http/protobuf', 'http/json', 'grpc'] as const;

/** How a signal is exported: not at all until the standard variables ask for it. The exporters read the rest of them. */
export function otlpProtocol(
  signal: 'TRACES' | 'METRICS',
  environment: NodeJS.ProcessEnv,
): (typeof PROTOCOLS)[number] | undefined {
  const setting = (name: string): string | undefined =>
    environment[`OTEL_EXPORTER_OTLP_${signal}_${name}`] ?? environment[`OTEL_EXPORTER_OTLP_${name}`];
  const variable = `OTEL_${signal}_EXPORTER`;
  const chosen = environment[variable] ?? (setting('ENDPOINT') ? 'otlp' : 'none');
  if (chosen === 'none' || environment.OTEL_SDK_DISABLED === 'true') return undefined;
  if (chosen !== 'otlp') throw new StartError(`${variable} must be otlp or none, not ${chosen}.`);
  const given = setting('PROTOCOL') ?? 'http/protobuf';
  const protocol = PROTOCOLS.find((each) => each === given);
  if (!protocol)
    throw new StartError(`The OTLP protocol must be http/protobuf, http/json or grpc, not ${given}.`);
  return protocol;
}
