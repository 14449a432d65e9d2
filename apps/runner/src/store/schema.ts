/** "FLTL", in SQLite's header, tells our databases from others. */
export const APPLICATION_ID = 0x464c544c;

/**
 * Step n takes a database from version n to n + 1, and an empty file is version 0. A step never changes once it has
 * been released. docs/results.md describes every column.
 */
export const MIGRATIONS: readonly string[] = [
  `
CREATE TABLE study (
  command     TEXT NOT NULL,
  shard_index INTEGER NOT NULL,
  shard_count INTEGER NOT NULL,
  created     TEXT NOT NULL
);
CREATE TABLE images (
  hash     TEXT PRIMARY KEY,
  scenario TEXT NOT NULL,
  plugins  TEXT NOT NULL,
  packed   BLOB NOT NULL
);
CREATE TABLE campaigns (
  id         INTEGER PRIMARY KEY,
  key        TEXT NOT NULL,
  target     TEXT NOT NULL,
  label      TEXT NOT NULL,
  image      TEXT NOT NULL REFERENCES images,
  versions   TEXT NOT NULL,
  settings   TEXT NOT NULL,
  info       TEXT NOT NULL,
  first_id   INTEGER NOT NULL,
  size       INTEGER NOT NULL,
  batch_size INTEGER NOT NULL,
  seconds    REAL NOT NULL
);
CREATE TABLE batches (
  campaign INTEGER NOT NULL REFERENCES campaigns,
  batch    INTEGER NOT NULL,
  PRIMARY KEY (campaign, batch)
) WITHOUT ROWID;
CREATE TABLE verdicts (
  id        INTEGER PRIMARY KEY,
  outcome   TEXT NOT NULL,
  survived  INTEGER NOT NULL,
  detected  INTEGER NOT NULL,
  reason    TEXT,
  exit_code INTEGER,
  console   TEXT NOT NULL,
  cycles    INTEGER NOT NULL,
  lost      TEXT NOT NULL,
  events    TEXT NOT NULL,
  metrics   TEXT NOT NULL
);
CREATE TABLE injections (
  id       INTEGER PRIMARY KEY,
  campaign INTEGER NOT NULL REFERENCES campaigns,
  fault    TEXT NOT NULL,
  model    INTEGER NOT NULL,
  weight   INTEGER NOT NULL,
  executed INTEGER NOT NULL,
  verdict  INTEGER NOT NULL REFERENCES verdicts,
  cycle    INTEGER,
  hart     INTEGER,
  pc       INTEGER,
  register TEXT,
  address  INTEGER,
  function TEXT,
  data     TEXT,
  line     TEXT
);
CREATE VIEW experiments AS
SELECT i.id, campaign, fault, model, weight, executed, outcome, survived, detected, reason, exit_code, console, cycles,
       lost, events, metrics, cycle, hart, pc, register, address, function, data, line
FROM injections i JOIN verdicts v ON v.id = i.verdict;
`,
];

export const SCHEMA_VERSION = MIGRATIONS.length;
