-- Whether a warning needs no decision. A source gets the true value when it is next read.
ALTER TABLE source_notices ADD COLUMN routine BOOLEAN DEFAULT false;
