-- From schema 1 to 2: delivery, routes and links. Rows of schema 1 have NULL in the new columns.
ALTER TABLE frames ADD COLUMN headline TEXT;

ALTER TABLE states ADD COLUMN confirmed INTEGER;
ALTER TABLE states ADD COLUMN failed INTEGER;
ALTER TABLE states ADD COLUMN relayed INTEGER;
ALTER TABLE states ADD COLUMN waiting INTEGER;
ALTER TABLE states ADD COLUMN waiting_age_ns INTEGER;
ALTER TABLE states ADD COLUMN confirmed_age_ns INTEGER;
ALTER TABLE states ADD COLUMN duty_cycle_ratio REAL;

CREATE TABLE routes (
  run_id INTEGER NOT NULL,
  frame INTEGER NOT NULL,
  node TEXT NOT NULL,
  condition TEXT NOT NULL,
  is_gateway INTEGER NOT NULL,
  receiver TEXT,
  to_gateway INTEGER,
  status TEXT,
  path TEXT,
  x_m REAL,
  y_m REAL
);
CREATE INDEX routes_by_frame ON routes (run_id, frame);

CREATE TABLE links (
  run_id INTEGER NOT NULL,
  frame INTEGER NOT NULL,
  a TEXT NOT NULL,
  b TEXT NOT NULL,
  forward_ratio REAL NOT NULL,
  back_ratio REAL NOT NULL,
  lost INTEGER NOT NULL
);
CREATE INDEX links_by_frame ON links (run_id, frame);
