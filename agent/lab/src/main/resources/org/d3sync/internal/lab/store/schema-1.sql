-- Schema 1. docs/runs.md explains each column. A released script never changes: add the next.
CREATE TABLE IF NOT EXISTS runs (
  id INTEGER PRIMARY KEY AUTOINCREMENT,
  network TEXT NOT NULL,
  name TEXT NOT NULL DEFAULT '',
  note TEXT NOT NULL DEFAULT '',
  version TEXT NOT NULL,
  started_unix_ms INTEGER NOT NULL,
  ended_unix_ms INTEGER NOT NULL
);

CREATE TABLE IF NOT EXISTS frames (
  run_id INTEGER NOT NULL,
  frame INTEGER NOT NULL,
  time_unix_ms INTEGER NOT NULL,
  settled INTEGER,
  fair_low INTEGER,
  fair_high INTEGER,
  PRIMARY KEY (run_id, frame)
) WITHOUT ROWID;

CREATE TABLE IF NOT EXISTS states (
  run_id INTEGER NOT NULL,
  frame INTEGER NOT NULL,
  node TEXT NOT NULL,
  time_unix_ms INTEGER NOT NULL,
  phase TEXT NOT NULL,
  settled INTEGER NOT NULL,
  gap_before INTEGER NOT NULL,
  gap_after INTEGER NOT NULL,
  neighbours INTEGER NOT NULL,
  edge_error_ns INTEGER NOT NULL,
  lateness_ns INTEGER NOT NULL,
  beacons_skipped INTEGER NOT NULL,
  collisions INTEGER NOT NULL,
  injected_loss_ratio REAL NOT NULL,
  alarm TEXT,
  PRIMARY KEY (run_id, frame, node)
) WITHOUT ROWID;

CREATE TABLE IF NOT EXISTS infos (
  run_id INTEGER NOT NULL,
  frame INTEGER NOT NULL,
  node TEXT NOT NULL,
  json TEXT NOT NULL,
  PRIMARY KEY (run_id, frame, node)
);

CREATE TABLE IF NOT EXISTS events (
  run_id INTEGER NOT NULL,
  frame INTEGER NOT NULL,
  time_unix_ms INTEGER NOT NULL,
  node TEXT NOT NULL,
  kind TEXT NOT NULL,
  warning INTEGER NOT NULL,
  peer TEXT,
  message TEXT NOT NULL
);
CREATE INDEX IF NOT EXISTS events_by_frame ON events (run_id, frame);

CREATE TABLE IF NOT EXISTS settlings (
  run_id INTEGER NOT NULL,
  frame INTEGER NOT NULL,
  start_frame INTEGER,
  PRIMARY KEY (run_id, frame)
) WITHOUT ROWID;
