-- From schema 2 to 3: what waits in a node's store. Earlier rows have NULL in the new columns.
ALTER TABLE states ADD COLUMN stored INTEGER;
ALTER TABLE states ADD COLUMN kept INTEGER;
ALTER TABLE states ADD COLUMN kept_age_ns INTEGER;
