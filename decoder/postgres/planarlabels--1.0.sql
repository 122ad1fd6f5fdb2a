\echo Load this file with CREATE EXTENSION planarlabels. \quit

CREATE FUNCTION label_distance(source bytea, target bytea) RETURNS double precision
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 10;

COMMENT ON FUNCTION label_distance IS 'distance between the vertices of two labels; Infinity if unreachable';

CREATE FUNCTION label_reaches(source bytea, target bytea) RETURNS boolean
    AS 'MODULE_PATHNAME' LANGUAGE C IMMUTABLE STRICT PARALLEL SAFE COST 5;

COMMENT ON FUNCTION label_reaches IS 'whether a path leads from the vertex of one label to that of another';
