-- Writes the duckdb-*.parquet fixtures: duckdb < make.sql (version 1.5.6).
COPY (
    SELECT
        ((i * 2654435761) % 4294967296 - 2147483648)::INTEGER AS wide,
        ((i * 2654435761) % 4294967296)::UINTEGER AS u32,
        ((i * 40503) % 65536)::USMALLINT AS u16,
        ((i * 157) % 256)::UTINYINT AS u8,
        ((i * 157) % 256 - 128)::TINYINT AS i8,
        (((i * 2654435761) % 1999999999 - 999999999) * 0.01)::DECIMAL(9, 2) AS price
    FROM range(200) AS rows (i)
) TO 'duckdb-deltas.parquet' (PARQUET_VERSION v2, DICTIONARY_SIZE_LIMIT 0);

COPY (
    SELECT * FROM (VALUES
        (1.5::DOUBLE, '12345678.123456789012345678901234567890'::DECIMAL(38, 30), 18446744073709551615::UBIGINT,
            'infinity'::DATE, '-infinity'::TIMESTAMP, '2024-01-31 10:00:00.123456789'::TIMESTAMP_NS, TIME '13:45:30',
            INTERVAL 3 DAY, '00112233-4455-6677-8899-aabbccddeeff'::UUID, MAP {'a': 1, 'b': 2},
            [{'x': 1, 'y': 2}, {'x': 3, 'y': 4}], [[1, 2], [3, 4]], {'at': [5, 6], 'depth': 7}),
        (2.5, '-0.000000000000000000000000000001', 0,
            '12000-02-29', '1969-12-31 23:59:59.5', NULL, '00:00:00.25',
            INTERVAL '1 month 4 hours', NULL, MAP {'a': 3, 'b': 4},
            [{'x': 5, 'y': 6}, {'x': 7, 'y': 8}], [[5, 6], [7, 8]], {'at': [8, 9], 'depth': 10})
    ) AS rows (x, fine, big, day, stamp, nanos, opens, wait, uuid, counts, points, grid, place)
) TO 'duckdb-types.parquet';

COPY (SELECT 1.5::DOUBLE AS x, NULL AS other WHERE false) TO 'duckdb-empty.parquet';
