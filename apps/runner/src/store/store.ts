import { InputError } from '@faultline/platform/support';
import { packImage } from '@faultline/platform/system';
import { formatShard, type Shard } from '../campaign/options.js';
import type { PreparedCampaign } from '../campaign/prepared.js';
import { RUNNER_VERSION } from '../installation.js';
import { describeDifference, type Identity } from './differences.js';
import { openDatabase } from './open.js';
import type { Sqlite } from './sqlite.js';
import { StoredCampaign, type CampaignRecord } from './stored-campaign.js';

/** What a database is for. */
export interface Study {
  /** `campaign`, `compare`, or a plugin's, such as `reproduce gop`. */
  readonly command: string;
  readonly shard: Shard;
}

const SELECT_STUDY = `SELECT json_object('command', command, 'shard', json_object('index', shard_index, 'count', shard_count)) FROM study`;
const SELECT_CAMPAIGNS = `SELECT json_group_array(json_object(
  'id', id, 'key', key, 'target', target, 'label', label, 'imageHash', image, 'versions', json(versions),
  'info', json(info), 'firstId', first_id, 'size', size, 'batchSize', batch_size
)) FROM campaigns`;

function identityOf({ key, label, system: { image }, plan }: PreparedCampaign): Identity {
  const versions = {
    '@faultline/runner': RUNNER_VERSION,
    '@faultline/platform': image.platformVersion,
    ...Object.fromEntries(image.plugins.map((plugin) => [plugin.packageName ?? plugin.name, plugin.version])),
  };
  return { key, label, target: image.name, imageHash: image.hash, versions, info: plan.info };
}

function describeStudy({ command, shard }: Study): string {
  return `"${command}${shard.count > 1 ? ` --shard ${formatShard(shard)}` : ''}"`;
}

/** A result database. */
export class Store {
  private writing = false;

  private constructor(readonly sql: Sqlite) {}

  static read(path: string): Store {
    const store = new Store(openDatabase(path, { create: false }));
    if (store.campaigns().length > 0) return store;
    store.close();
    throw new InputError(`the database ${path} is empty`);
  }

  /**
   * Creates the database, or checks that it is for the same study. Where the campaigns are known beforehand, it must
   * hold exactly these; a plugin's study `include`s them as it goes.
   */
  static write(path: string, study: Study, campaigns?: readonly PreparedCampaign[]): Store {
    const store = new Store(openDatabase(path, { create: true }));
    try {
      store.sql.transaction(() => {
        if (store.sql.value('SELECT count(*) FROM study') !== 0) return store.check(study, campaigns?.map(identityOf));
        const { command, shard } = study;
        store.sql.run(
          'INSERT INTO study VALUES (?, ?, ?, ?)',
          command,
          shard.index,
          shard.count,
          new Date().toISOString(),
        );
        campaigns?.forEach((campaign) => store.insert(campaign));
      });
      // With a write-ahead log, a commit for each batch is cheap and survives `kill -9`, and readers do not block it.
      store.sql.exec('PRAGMA journal_mode = WAL; PRAGMA synchronous = NORMAL');
      store.writing = true;
      return store;
    } catch (error) {
      store.close();
      throw error;
    }
  }

  get path(): string {
    return this.sql.path;
  }

  study(): Study {
    return this.sql.json(SELECT_STUDY);
  }

  campaigns(): StoredCampaign[] {
    const records = this.sql.json<CampaignRecord[]>(SELECT_CAMPAIGNS).sort((a, b) => a.id - b.id);
    return records.map((record) => new StoredCampaign(this.sql, record));
  }

  /** The stored campaign that is the same as this one, added if there is none. */
  include(campaign: PreparedCampaign): StoredCampaign {
    return this.sql.transaction(() => {
      const index = this.campaigns().findIndex(({ record }) => record.key === campaign.key);
      if (index < 0) this.insert(campaign);
      const campaigns = this.campaigns();
      return campaigns[index < 0 ? campaigns.length - 1 : index];
    });
  }

  close(): void {
    try {
      // Folds the log in, so that the database is one file that can be copied, or read from a read-only folder.
      if (this.writing) this.sql.exec('PRAGMA busy_timeout = 0; PRAGMA journal_mode = DELETE');
    } catch {
      // Another process has it open, or the disk is full. The log stays beside it, and is just as safe.
    }
    this.sql.close();
  }

  private check(study: Study, wanted?: readonly Identity[]): void {
    const refuse = (reason: string): InputError =>
      new InputError(
        `${this.path} holds a different campaign (${reason}); it was left as it is, so choose another --db`,
      );
    const [there, here] = [describeStudy(this.study()), describeStudy(study)];
    if (there !== here) throw refuse(`it is from ${there}, and this is ${here}`);
    if (!wanted) return;
    const stored = this.campaigns().map(({ record }) => record);
    if (stored.length !== wanted.length) throw refuse(`it compares ${stored.map(({ label }) => label).join(' and ')}`);
    const index = stored.findIndex(({ key }, position) => key !== wanted[position].key);
    if (index >= 0) throw refuse(describeDifference(stored[index], wanted[index]));
  }

  private insert(campaign: PreparedCampaign): void {
    const { image } = campaign.system;
    const { key, target, label, versions, info } = identityOf(campaign);
    const [scenario, plugins] = [JSON.stringify(image.scenario), JSON.stringify(image.plugins)];
    this.sql.run(
      'INSERT OR IGNORE INTO images VALUES (?, ?, ?, ?)',
      image.hash,
      scenario,
      plugins,
      Buffer.from(packImage(image)),
    );
    const documents = [versions, campaign.settings, info].map((value) => JSON.stringify(value));
    this.sql.run(
      'INSERT INTO campaigns SELECT NULL, ?, ?, ?, ?, ?, ?, ?, coalesce(max(first_id + size), 1), ?, ?, 0 FROM campaigns',
      ...[key, target, label, image.hash, ...documents, info.size, campaign.plan.batchSize],
    );
  }
}
