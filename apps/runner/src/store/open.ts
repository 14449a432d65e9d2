import { closeSync, openSync, readSync, statSync } from 'node:fs';
import { InputError } from '@faultline/platform/support';
import { codeOf, messageOf } from '../errors.js';
import { APPLICATION_ID, MIGRATIONS, SCHEMA_VERSION } from './schema.js';
import { Sqlite } from './sqlite.js';

const MAGIC = Buffer.from('SQLite format 3\0');

function notOurs(path: string): InputError {
  return new InputError(`${path} is not a Faultline database, and was left as it is`);
}

/** SQLite itself would create a missing file, and would take a file of one byte for an empty one. */
function checkFile(path: string, mayBeNew: boolean): void {
  try {
    const stats = statSync(path);
    if (!stats.isFile())
      throw new InputError(
        `cannot open the database ${path}: it is ${stats.isDirectory() ? 'a folder' : 'not an ordinary file'}`,
      );
    if (stats.size === 0) return;
    const header = Buffer.alloc(MAGIC.length);
    const file = openSync(path, 'r');
    readSync(file, header);
    closeSync(file);
    if (!header.equals(MAGIC)) throw notOurs(path);
  } catch (error) {
    const code = codeOf(error);
    if (code === undefined) throw error;
    if (code === 'ENOENT' && mayBeNew) return;
    throw new InputError(`cannot open the database ${path}: ${code === 'ENOENT' ? 'no such file' : messageOf(error)}`);
  }
}

function versionOf(sql: Sqlite): number {
  if (sql.value<number>('SELECT count(*) FROM sqlite_schema') === 0) return 0;
  if (sql.value<number>('PRAGMA application_id') !== APPLICATION_ID) throw notOurs(sql.path);
  const version = sql.value<number>('PRAGMA user_version') ?? 0;
  if (version <= SCHEMA_VERSION) return version;
  throw new InputError(
    `${sql.path} has schema version ${version}, and this release reads up to ${SCHEMA_VERSION}; upgrade @faultline/runner`,
  );
}

/** Opens a database at the current schema. Nothing is written to a file that is not ours. */
export function openDatabase(path: string, { create }: { readonly create: boolean }): Sqlite {
  checkFile(path, create);
  const sql = new Sqlite(path);
  try {
    const version = versionOf(sql);
    if (version === 0 && !create) throw new InputError(`the database ${path} is empty`);
    if (version < SCHEMA_VERSION) {
      sql.transaction(() => {
        // Asked again under the lock, since another process may have been quicker.
        for (const step of MIGRATIONS.slice(versionOf(sql))) sql.exec(step);
        sql.exec(`PRAGMA application_id = ${APPLICATION_ID}; PRAGMA user_version = ${SCHEMA_VERSION}`);
      });
    }
    return sql;
  } catch (error) {
    sql.close();
    throw error;
  }
}
