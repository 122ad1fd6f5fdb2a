-- The nearest depot for each customer, by the drive from the depot.
-- Runs as it is on SQLite, DuckDB and PostgreSQL, given these tables:
--
--   labels (id, label)          from `planarlabels export`
--   depots (name, vertex)       vertex is an id of labels
--   customers (name, vertex)
--
-- A customer whom no depot can reach gets NULL. Of equally near depots, the first by name wins.
WITH drives AS (
    SELECT depots.name AS depot, customers.name AS customer,
           label_distance(origin.label, destination.label) AS distance
    FROM depots
    JOIN labels AS origin ON origin.id = depots.vertex
    CROSS JOIN customers
    JOIN labels AS destination ON destination.id = customers.vertex
    WHERE label_reaches(origin.label, destination.label)
),
ranked AS (
    SELECT *, row_number() OVER (PARTITION BY customer ORDER BY distance, depot) AS place
    FROM drives
)
SELECT customers.name AS customer, ranked.depot, ranked.distance
FROM customers
LEFT JOIN ranked ON ranked.customer = customers.name AND ranked.place = 1
ORDER BY customers.name;
