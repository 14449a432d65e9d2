import { resolve } from 'node:path';
import { InputError } from '@faultline/platform/support';
import Database from 'libsql';
import { codeOf, EnvironmentError, messageOf } from '../errors.js';

export type SqlValue = string | number | null | Buffer;

/** Shards on one machine, and a `report` during a campaign, wait this long for each other's transactions. */
const BUSY_TIMEOUT_MS = 30_000;

function explain(error: unknown, path: string): unknown {
  const code = codeOf(error) ?? '';
  if (code === 'SQLITE_NOTADB') return new InputError(`${path} is not a Faultline database, and was left as it is`);
  if (code.startsWith('SQLITE_CORRUPT')) return new InputError(`the database ${path} is damaged: ${messageOf(error)}`);
  if (/^SQLITE_(READONLY|CANTOPEN|PERM)/.test(code)) {
    return new InputError(`cannot write the database ${path}: it or its folder is read-only`);
  }
  if (code.startsWith('SQLITE_BUSY')) return new EnvironmentError(`another program holds a lock on ${path}`);
  if (code === 'SQLITE_FULL' || code.startsWith('SQLITE_IOERR')) {
    const cause = code === 'SQLITE_FULL' ? 'the disk is full' : `the disk is full, over a quota or failing (${code})`;
    return new EnvironmentError(
      `cannot write ${path}: ${cause}. The experiments stored so far are safe; make room and run the same command again`,
    );
  }
  return error;
}

/** One connection, whose failures come out in the user's terms. */
export class Sqlite {
  private readonly database: Database.Database;
  private readonly statements = new Map<string, Database.Statement<[SqlValue[]]>>();

  constructor(readonly path: string) {
    try {
      // Absolute, since the driver would take `:memory:`, `file:…` or `https://…` for something other than a file.
      this.database = new Database(resolve(path));
    } catch {
      throw new InputError(`cannot open the database ${path}: check its folder and permissions`);
    }
    this.exec(`PRAGMA busy_timeout = ${BUSY_TIMEOUT_MS}`);
  }

  exec(sql: string): void {
    this.guarded(() => this.database.exec(sql));
  }

  /** Returns the number of rows changed. */
  run(sql: string, ...values: SqlValue[]): number {
    return this.guarded(() => this.statement(sql).run(values).changes);
  }

  /** The first column of the first row. Text ends at a NUL here, so anything from a guest is selected as JSON. */
  value<T extends SqlValue>(sql: string, ...values: SqlValue[]): T | undefined {
    const row = this.guarded(() => this.statement(sql).raw().get(values)) as T[] | undefined;
    return row?.[0];
  }

  /** The value of a query that makes JSON. */
  json<T>(sql: string, ...values: SqlValue[]): T {
    return JSON.parse(this.value<string>(sql, ...values) ?? 'null') as T;
  }

  transaction<T>(work: () => T): T {
    this.exec('BEGIN IMMEDIATE');
    try {
      const result = work();
      this.exec('COMMIT');
      return result;
    } catch (error) {
      // SQLite has already rolled back by itself after some errors, a full disk among them.
      if (this.database.inTransaction) this.exec('ROLLBACK');
      throw error;
    }
  }

  attach(path: string, name: string): void {
    this.run('ATTACH ? AS ?', resolve(path), name);
  }

  close(): void {
    // The driver really closes only once its statements are collected, and until then a transaction keeps its locks.
    if (this.database.inTransaction) this.exec('ROLLBACK');
    this.statements.clear();
    this.database.close();
  }

  private statement(sql: string): Database.Statement<[SqlValue[]]> {
    const statement = this.statements.get(sql) ?? this.database.prepare<[SqlValue[]]>(sql);
    this.statements.set(sql, statement);
    return statement;
  }

  private guarded<T>(work: () => T): T {
    try {
      return work();
    } catch (error) {
      throw explain(error, this.path);
    }
  }
}
