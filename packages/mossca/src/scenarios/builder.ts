import type { DomainDefinition, InstanceDefinition, ScenarioDefinition } from '@faultline/platform/system';
import { PLUGIN_NAME } from '../options.js';
import type { DomainSettings, InstanceSettings, ScenarioSettings, ServerSettings } from '../settings.js';

type Tile = InstanceSettings['at'];

/** Writes a scenario with a mesh. Each domain gets a node of its own, named after its tile unless it names one. */
export class MeshBuilder {
  private readonly instances: InstanceDefinition[] = [];
  private readonly domains: DomainDefinition[] = [];

  domain(at: Tile, domain: DomainDefinition, settings: DomainSettings = {}): this {
    const instance = this.node({ at }, domain.instance);
    this.domains.push({ ...domain, instance, settings: { ...domain.settings, [PLUGIN_NAME]: settings } });
    return this;
  }

  /** With a second tile, it has a replica there. A server of your own needs its `program`. */
  server(
    name: string,
    server: ServerSettings,
    [at, replicaAt]: readonly Tile[],
    program = `${PLUGIN_NAME}/${server.kind}-server`,
  ): this {
    this.domain(at, { name, program, awaited: false }, { server });
    const replica = { name: `${name}-replica`, program, awaited: false, output: name };
    return replicaAt ? this.domain(replicaAt, replica, { replicaOf: name }) : this;
  }

  spare(at: Tile, covers: InstanceSettings['spare'] = true): this {
    this.node({ at, spare: covers });
    return this;
  }

  /** The instances and domains of `rest` come after those of the mesh. */
  build(settings: ScenarioSettings, rest: ScenarioDefinition = {}): ScenarioDefinition {
    return {
      plugins: [PLUGIN_NAME],
      requires: [PLUGIN_NAME],
      ...rest,
      instances: [...this.instances, ...(rest.instances ?? [])],
      domains: [...this.domains, ...(rest.domains ?? [])],
      settings: { ...rest.settings, [PLUGIN_NAME]: settings },
    };
  }

  private node(settings: InstanceSettings, name = `n${settings.at.join('-')}`): string {
    this.instances.push({
      name,
      harts: 1,
      kernelPool: '128K',
      domainPool: '128K',
      settings: { [PLUGIN_NAME]: settings },
    });
    return name;
  }
}
