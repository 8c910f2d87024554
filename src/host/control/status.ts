import type { ClusterInfo, ComponentInfo } from '../console/api-types.ts';
import type { ManagedComponent } from '../supervisor/managed-component.ts';
import type { Roster } from '../supervisor/roster.ts';

export type ComponentReport = Omit<ComponentInfo, 'memoryBytes' | 'requests' | 'errors'>;

export interface StatusReport {
  name: string;
  did: string;
  url: string;
  /** Of the host. */
  pid: number;
  healthy: boolean;
  components: ComponentReport[];
  /** Only for an app on several machines. */
  cluster?: ClusterInfo;
}

export function reportStatus(roster: Roster): StatusReport {
  const { env } = roster.state;
  return {
    name: env.appName,
    did: env.appId,
    url: env.appUrl,
    pid: process.pid,
    healthy: roster.members.every(({ shouldRun, status }) => !shouldRun || status === 'running'),
    components: roster.members.map((member) => reportComponent(member, roster)),
  };
}

function reportComponent(member: ManagedComponent, { data }: Roster): ComponentReport {
  const { component, status, startedAt, lastFailure } = member;
  return {
    name: component.name,
    did: component.did,
    title: component.title,
    version: component.manifest.version,
    kind: component.runtime.kind,
    mountPoint: component.mountPoint,
    status,
    reason: member.reason ?? null,
    pid: member.pid ?? null,
    port: member.port || null,
    startedAt: status === 'running' && startedAt ? new Date(startedAt).toISOString() : null,
    restarts: member.restarts,
    dataDir: data.folder.foldersOf(component.did).data,
    lastFailure: lastFailure
      ? {
          time: lastFailure.time.toISOString(),
          message: lastFailure.summary,
          exitCode: lastFailure.details.exit?.code ?? null,
          signal: lastFailure.details.exit?.signal ?? null,
          stderr: [...(lastFailure.details.stderr ?? [])],
        }
      : null,
  };
}
