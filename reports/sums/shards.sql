-- Tables that each shard fills for itself. These statements leave what does not depend on the sharding.

CREATE TEMP TABLE _bins AS
SELECT method, noise, mean_mmhg, error_mmhg, sum(epochs) FROM agreement_bins GROUP BY ALL ORDER BY ALL;
DELETE FROM agreement_bins;
INSERT INTO agreement_bins FROM _bins;

CREATE TEMP TABLE _worst AS
SELECT method, segment_id FROM worst_epochs WHERE is_worst
QUALIFY row_number() OVER (PARTITION BY method ORDER BY abs(value - raw) DESC, segment_id) = 1;
DELETE FROM worst_epochs WHERE method || ' ' || segment_id NOT IN (SELECT method || ' ' || segment_id FROM _worst);
DELETE FROM worst_waves WHERE method || ' ' || segment_id NOT IN (SELECT method || ' ' || segment_id FROM _worst);
